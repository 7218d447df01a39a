"""What scorers call the stages, in the main European languages. All readers share it."""

import functools
import re

from analysis.core.words import words_of
from analysis.model.scoring import Stage

# Written without spaces, since `Non REM 2`, `NonREM2` and `NON-REM-2` are one label.
_STAGE_NAMES = {
    Stage.W: "w wake wk awake wakefulness wakestate s0 wach eveil veille veglia vigilia despierto acordado "
    "wakker waak vaken vagen czuwanie",
    Stage.N1: "n1 s1 nr1 nrem1 nonrem1 nonrapideyemovementsleepn1",
    Stage.N2: "n2 s2 nr2 nrem2 nonrem2 nonrapideyemovementsleepn2",
    Stage.N3: "n3 s3 nr3 nrem3 nonrem3 nonrapideyemovementsleepn3 sws slowwave tiefschlaf "
    "n34 s34 n4 s4 nr4 nrem4 nonrem4 nonrapideyemovementsleepn4",
    Stage.REM: "r rem rapideyemovement remschlaf sp sparadoxal paradoxal sommeilparadoxal mor remslaap",
    Stage.UNSCORED: "? u unscored notscored unknown na a artefact artifact artefakt art l m mt movement "
    "movementtime bewegung indetermine mouvement nostage "
    "unknownstage unstaged notstaged undefined indeterminate "
    "unbekannt undefiniert nonscore movimiento movimento beweging",
}
_STAGES = {name: stage for stage, names in _STAGE_NAMES.items() for name in names.split()}
_NUMBERED_STAGES = {"0": Stage.W, "1": Stage.N1, "2": Stage.N2, "3": Stage.N3, "4": Stage.N3}
_STAGE_LABEL = re.compile(
    r"(?:sdo)?(sleepstage|schlafstadium|slaapstadium|stadium|stage|stade|e?stadio|estagio|etapa|fase|sleep)?(.+?)(?:sleep)?"
)


def bare_label(label: str) -> str:
    """Drop what exporters append: the channel after `@@`, a code after `|`, or who scored it."""
    return re.split(r"@@|\||, ?(?:manual|automatic|auto)$", label, flags=re.IGNORECASE)[0].strip() or label


@functools.lru_cache(maxsize=1024)
def stage_of(label: str) -> Stage | None:
    """Return the stage that the whole label names. A bare number names none, since codings differ."""
    prefix, name = _prefix_and_name(label)
    return _NUMBERED_STAGES[name] if prefix and name in _NUMBERED_STAGES else _STAGES.get(name)


def label_of(stage: Stage) -> str:
    """Return the label that cannot be taken for anything but this stage."""
    return f"Sleep stage {'?' if stage is Stage.UNSCORED else stage.name}"


@functools.lru_cache(maxsize=1024)
def says_stage(label: str) -> bool:
    """Whether the label begins with a word for stage, as `Sleep stage ?` does and `Movement` does not."""
    return _prefix_and_name(label)[0] not in ("", "sleep")


def _prefix_and_name(label: str) -> tuple[str, str]:
    match = _STAGE_LABEL.fullmatch("".join(words_of(bare_label(label))))
    return (match[1] or "", match[2]) if match else ("", "")
