"""Arrays on their way to the scripts, which read them with `assets/scripts/shared/packing.js`."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

SHARE_STEPS = 10_000
MISSING_SHARE = -32768


def packed(values: NDArray[Any], dtype: str) -> dict[str, Any]:
    """Return the values as little-endian `i1`, `i2`, `i4`, `f4` or `f8`, row after row."""
    return {"dtype": dtype, "bytes": base64.b64encode(values.astype(f"<{dtype}").tobytes()).decode()}


def packed_shares(values: NDArray[Any]) -> dict[str, Any]:
    """Return values between −3 and 3 in two bytes each, to four decimals."""
    steps = np.nan_to_num(np.round(np.clip(values, -3, 3) * SHARE_STEPS), nan=MISSING_SHARE)
    return packed(steps, "i2") | {"steps": SHARE_STEPS, "missing": MISSING_SHARE}
