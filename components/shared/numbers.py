"""Numbers as they stand in a table."""

import math

MISSING = "–"


def number(value: float | None, decimals: int = 0) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:z,.{decimals}f}".replace("-", "−")


def p_value(value: float | None) -> str:
    return "< 0.001" if value is not None and value < 0.001 else number(value, 3)


def signed(value: float, decimals: int = 0) -> str:
    return f"{'+' if round(value, decimals) > 0 else ''}{number(value, decimals)}"


def percent(share: float | None, decimals: int = 0) -> str:
    return MISSING if share is None or not math.isfinite(share) else f"{share:.{decimals}%}"
