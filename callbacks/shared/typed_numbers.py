"""Numbers as people type them."""

import math


def typed_number(text: object) -> float:
    """Return the number, with a decimal point or comma, or NaN, which no limit admits."""
    try:
        return float(str(text).replace(",", ".").replace("−", "-"))
    except ValueError:
        return math.nan
