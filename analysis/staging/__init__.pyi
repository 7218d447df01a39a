from .drafting import check_draftable as check_draftable
from .drafting import draft_of as draft_of
from .overlay import doubtful_epochs_s as doubtful_epochs_s
from .overlay import stage_sources as stage_sources
from .overlay import with_draft as with_draft
from .yasa_process import stage_in_own_process as stage_in_own_process
