"""Labels as lists of words, so that they match whatever their case, accents and punctuation."""

import re
import unicodedata


def words_of(label: str) -> list[str]:
    """Return the words in lower case, without accents. A question mark is a word: scorers use it as one."""
    letters = unicodedata.normalize("NFKD", label.casefold())
    return re.findall(r"[^\W_]+|\?", "".join(one for one in letters if not unicodedata.combining(one)))
