"""What a channel's label says about its role. Labels are cut at 16 bytes and mix languages."""

import re

from analysis.core.words import words_of
from analysis.model.roles import Role


def _any_word(*patterns: str) -> re.Pattern[str]:
    """Match whole words. A number may follow, as in `ECG2`."""
    return re.compile(rf"\b(?:{'|'.join(patterns)})\d*\b")


_SITE = r"(?:fp|af|fc|cp|po|f|c|p|o|t)(?:z|[1-8])"
_REFERENCE = r" ?(?:m|a)[12]"
_ECG = r"e[ck]g(?:i{1,3}|[lr]|[lr][al])?"

_NEVER_A_WAVEFORM = _any_word(
    r"imp|imped\w*|ohm|rate|hr|freq\w*|quality|status|marker|event|trigger|phase|index|off"
)
_EXCLUDED = {
    Role.ECG: _any_word(r"rr|rri|hf|puls\w*|intervall?|resp\w*|edr"),
    Role.PRESSURE: _any_word(
        r"nas\w*|cannula|\w*flow|mask\w*|\w*pap|p?airway|paw|snor\w*|p?o?es|o?esoph\w*|resp\w*|\w*co2",
        r"\w*ptt|(?:re|fi)?(?:sys|dia)\w*|(?:re|fi)?map|[sdm]bp|mean|hgt|height|arm|cuff|pleth\w*",
        r"cvp|zvd|icp|pa|pulm\w*",
    ),
    Role.BREATHING: _any_word(
        r"limit\w*|lim|flat\w*|snor\w*|schnarch\w*|ronfl\w*|inductance|mflow|blood|leak|\w*co2",
        rf"emg|eeg|{_ECG}|rr|atemfreq\w*",
    ),
    Role.EEG: _any_word(rf"{_ECG}|eog|emg|[lr]oc|[lr]eog|e[12]|chin|kinn|leg|\w*(?:spo|sao|co)2|flow|sat\w*"),
}
# For each role, from the most to the least preferred.
_NAMES = {
    Role.ECG: (_any_word(_ECG, r"ele[ck]tro[ck]ardio\w*"), re.compile(r"^(?:ml|lead )?(?:i{1,3}|v[1-6])$")),
    Role.PRESSURE: (
        _any_word(r"rebap"),
        _any_word(r"[ai]?bp|fiap|art|arteri\w*|finap\w*|portap\w*|cnap|blutdruck|blood ?pres\w*"),
    ),
    Role.BREATHING: (
        _any_word(r"thor\w*|thrx|tho|chest|brust\w*|abd\w*|bauch\w*|sum|summe|effort|ribcage"),
        _any_word(r"\w*flow|\w*fluss|flux|debit|\w*nasal\w*|nase\w*|therm\w*|cannula|canule|ptaf"),
        _any_word(r"resp|respiration|breath\w*|atmung|atem|rip"),
    ),
    Role.EEG: (
        _any_word(rf"c4{_REFERENCE}"),
        _any_word(rf"c3{_REFERENCE}"),
        _any_word(rf"{_SITE}{_REFERENCE}", rf"{_SITE} {_SITE}"),
        _any_word(r"c[34z]"),
        _any_word(r"eeg"),
        re.compile(rf"^(?:psg )?{_SITE}(?: ref| avg| le)?$"),
    ),
}


def rules_out(label: str, role: Role) -> bool:
    """Whether the label names something that is easily mistaken for the role."""
    text = " ".join(words_of(label))
    return bool(_NEVER_A_WAVEFORM.search(text) or _EXCLUDED[role].search(text))


def label_rank(label: str, role: Role) -> int | None:
    """Return 0 for the labels that suit the role best, more for others, and None for those that do not."""
    if rules_out(label, role):
        return None
    text = " ".join(words_of(label))
    return next((rank for rank, names in enumerate(_NAMES[role]) if names.search(text)), None)
