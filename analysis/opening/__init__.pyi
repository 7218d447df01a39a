from .channel_previews import Preview as Preview
from .channel_previews import previews_for as previews_for
from .night import Choices as Choices
from .night import FileReport as FileReport
from .night import describe_files as describe_files
from .night import open_night as open_night
from .night import roles_of as roles_of
from .role_catalogue import ROLES as ROLES
