"""How much one owner may store, and how much of the disk stays free for corrections."""

from __future__ import annotations

import math
import shutil
from dataclasses import dataclass
from pathlib import Path

from analysis.core.errors import ExplainedError
from workspace.server.settings import Settings

GB = 10**9
MOST_STUDIES = 10_000
MOST_STUDIES_IN_A_DEMO = 50
RESERVE_BYTES = GB
RESERVE_SHARE = 0.1
"""Of a disk so small that this is less than `RESERVE_BYTES`."""


class NoRoomError(ExplainedError):
    """It would fit if something else went."""


@dataclass(frozen=True)
class Quota:
    upload_bytes: float = math.inf
    storage_bytes: float = math.inf
    studies: int = MOST_STUDIES

    @classmethod
    def of(cls, settings: Settings) -> Quota:
        studies = MOST_STUDIES_IN_A_DEMO if settings.demo else MOST_STUDIES
        return cls(settings.upload_gb * GB, settings.storage_gb * GB, studies)

    def check(self, added_bytes: int, used_bytes: int, studies: int) -> None:
        if added_bytes > self.upload_bytes:
            raise ExplainedError(
                f"These files hold {_size(added_bytes)}, and this server takes {_size(self.upload_bytes)} at "
                "a time. Export the night with fewer channels, or ask the administrator for a higher limit."
            )
        if used_bytes + added_bytes > self.storage_bytes:
            raise NoRoomError(
                f"These files need {_size(added_bytes)}, and your studies and unfinished uploads take "
                f"{_size(used_bytes)} of your {_size(self.storage_bytes)}. Delete a study first."
            )
        if studies >= self.studies:
            raise NoRoomError(f"You can keep {self.studies:,} studies here. Delete one first.")


def spare_bytes(folder: Path) -> float:
    """Return what recordings and cached results may still take of the folder's disk."""
    disk = shutil.disk_usage(folder)
    return disk.free - min(RESERVE_BYTES, RESERVE_SHARE * disk.total)


def check_disk(folder: Path, added_bytes: int) -> None:
    if added_bytes > spare_bytes(folder):
        raise NoRoomError(
            "The server's disk is too full for these files. Delete a study or ask the administrator for "
            "space, and drop them again."
        )


def _size(count: float) -> str:
    return f"{round(count / GB, 2):g} GB" if count >= GB else f"{count / 1e6:.3g} MB"
