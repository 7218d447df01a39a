"""What a channel's label says about its role. Labels are cut at 16 bytes and mix languages."""

import re
from dataclasses import dataclass

from analysis.core.words import words_of


def any_word(*patterns: str) -> re.Pattern[str]:
    """Match whole words. A number may follow, as in `ECG2`."""
    return re.compile(rf"\b(?:{'|'.join(patterns)})\d*\b")


_NEVER_A_WAVEFORM = any_word(
    r"imp|imped\w*|ohm|rate|hr|freq\w*|quality|status|marker|event|trigger|phase|index|off"
)


@dataclass(frozen=True)
class Labels:
    """Patterns for a label in lower case, without accents and with single spaces for its punctuation."""

    names: tuple[re.Pattern[str], ...]
    """From the most to the least preferred."""
    excluded: re.Pattern[str]

    def rule_out(self, label: str) -> bool:
        """Whether the label names something that is easily mistaken for the role."""
        text = " ".join(words_of(label))
        return bool(_NEVER_A_WAVEFORM.search(text) or self.excluded.search(text))

    def rank(self, label: str) -> int | None:
        """Return 0 for the labels that suit the role best, more for others, and None for the rest."""
        if self.rule_out(label):
            return None
        text = " ".join(words_of(label))
        return next((rank for rank, names in enumerate(self.names) if names.search(text)), None)
