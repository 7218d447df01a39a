"""What scorers call events: in full, run together, graded or abbreviated, in the main European languages."""

import functools
import re
from collections.abc import Collection

from analysis.core.words import words_of
from analysis.model.scoring import EventKind
from analysis.readers.scoring.vocabulary import bare_label

UNSURE = "unsure"
"""Profusion's spare label, with which MESA and MrOS mark hypopneas."""

# Sought in the label's words, in lower case and without accents.
_STEMS = {
    EventKind.AROUSAL: r"arous|\barou\b|micro ?(eveil|reveil|despertar|risvegli)|weckreak|\brera\b|\baro\b",
    EventKind.HYPOPNEA: r"[yi]po?pn[eoø]|\bhyp(op?|on)?\d*\b|spłycen|\ba h\b",
    EventKind.APNEA: r"(?<!erc)(?<!poc)apn(e|oe|ø)|\bapn\b|bezdech|clear airway",
    EventKind.DESATURATION: r"\bdess?at|dess?atur|entsae?ttig|(spo2|sao2|o2|oxygen) (drop|abfall)",
}
_APNEA_TYPES = {
    EventKind.MIXED_APNEA: r"mix|gemischt|\bgem\b|\bmist[ao]\b|gemengd|\bblanda?e?[dt]|mieszan",
    EventKind.CENTRAL_APNEA: r"[czs]entr|\bcent?\b|clear airway",
    EventKind.OBSTRUCTIVE_APNEA: r"obstr|\bobst?\b|\bob\b|ostrut|obtura",
}
_TYPE_LETTERS = {"o": EventKind.OBSTRUCTIVE_APNEA, "c": EventKind.CENTRAL_APNEA, "m": EventKind.MIXED_APNEA}
_ABBREVIATIONS = {
    EventKind.OBSTRUCTIVE_APNEA: "oa osa ao oap oaa",
    EventKind.CENTRAL_APNEA: "ca csa za caa cna",
    EventKind.MIXED_APNEA: "msa ga mxa",
    EventKind.APNEA: "ua",
    EventKind.HYPOPNEA: f"h ha oh ch mh zh ho hc hy h3 h4 {UNSURE}",
    EventKind.AROUSAL: "ar",
    EventKind.DESATURATION: "ds",
}
_ABBREVIATED = {short: kind for kind, names in _ABBREVIATIONS.items() for short in names.split()}
# Alone they may as well be a micro-arousal, or a time of day.
_AMONG_ABBREVIATIONS = {
    "ma": EventKind.MIXED_APNEA,
    "am": EventKind.MIXED_APNEA,
    "ac": EventKind.CENTRAL_APNEA,
}
NO_EVENT = frozenset(
    ("no", "not", "kein", "keine", "pas", "end", "ende", "fin", "artifact", "artefact", "artefakt")
) | {"index", "test", "calibration", "free"}
_WITH = r"with|mit|avec|con|com|met|med|followed by|and|und|et"
_WITHOUT = r"without|ohne|sans|sin|senza|sem|zonder|utan|uden|no"
_PARTS = re.compile(r"[(\[,;+&]| - ")
_ACCOMPANIED = re.compile(rf" (?:({_WITH})|{_WITHOUT}) ")


@functools.lru_cache(maxsize=1024)
def event_kind_of(label: str) -> EventKind:
    """The first part that names an event decides: `Hypopnea w/ Arousal` is a hypopnea."""
    label = re.sub(r"(?i)\bw/o\b", " without ", bare_label(label)[:200])
    label = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?i)\bw/| w (?=\w)", " with ", label))
    if label.endswith(")") and "(" not in label:  # WFDB closes an event with its label.
        return EventKind.OTHER
    if short := _ABBREVIATED.get(abbreviation_in(label)):
        return short
    text, *accompanied = _ACCOMPANIED.split(_spaced(label), maxsplit=1)
    if NO_EVENT.intersection(text.split()):
        return EventKind.OTHER
    heads = (_ACCOMPANIED.split(_spaced(part))[0] for part in _PARTS.split(label))
    kind = next((kind for head in heads if (kind := _named_in(head))), None)
    apnea_type = next((kind for kind, stem in _APNEA_TYPES.items() if re.search(stem, text)), None)
    words = text.split()
    if kind is None and apnea_type:
        kind = EventKind.HYPOPNEA if "h" in words else EventKind.APNEA if "a" in words else None
    if kind is EventKind.APNEA:
        return apnea_type or next((_TYPE_LETTERS[one] for one in words if one in _TYPE_LETTERS), kind)
    if kind is None and accompanied and accompanied[0] and _named_in(accompanied[1]) is EventKind.AROUSAL:
        return EventKind.AROUSAL
    return kind or EventKind.OTHER


def kind_among(label: str, labels: Collection[str]) -> EventKind:
    """Read a label in the light of the file's others: `MA` is a mixed apnea only beside `OA` or the like."""
    doubtful = _AMONG_ABBREVIATIONS.get(abbreviation_in(label))
    if doubtful and any(is_breathing_abbreviation(one) for one in labels):
        return doubtful
    return event_kind_of(label)


def abbreviation_in(label: str) -> str:
    """Return the label as one word, without a count or grade in brackets."""
    return "".join(words_of(re.sub(r"\([\d\s%]*\)", "", bare_label(label))))


def is_breathing_abbreviation(label: str) -> bool:
    return _ABBREVIATED.get(abbreviation_in(label), EventKind.OTHER).is_breathing


def is_event_word(word: str) -> bool:
    """Whether the word is part of an event's name."""
    in_capitals, word = word.isupper(), "".join(words_of(word))
    return (
        word in NO_EVENT
        or word == UNSURE
        or (in_capitals and word in _ABBREVIATED | _AMONG_ABBREVIATIONS)
        or bool(_WORD.fullmatch(word))
    )


_WORD = re.compile(
    r"(?:(?:obstru\w{1,7}|ostrutt\w{1,4}|[cz]entral\w?|mixed|mi[xs]t[aeo]|gemischte?|gemengde|obst?r?|relative"
    r"|mi[ck]ro|[hi]y?i?popn\w{1,4}|hyp|hypo|apn\w{1,4}|arousals?|eveil|weckreaktion|rera|desat\w{0,8}"
    r"|entsae?ttigung)\d{0,2}){1,3}"
)


def _spaced(label: str) -> str:
    return " ".join(words_of(label))


def _named_in(text: str) -> EventKind | None:
    return next((kind for kind, stem in _STEMS.items() if re.search(stem, text)), None)
