"""A clinic's record of who did what. Studies appear by their id alone, since a name may be a patient's."""

import json
import logging
import time
from datetime import UTC, datetime
from enum import StrEnum

from workspace.server.settings import Settings

READING_LASTS_S = 600
"""A page reads its study many times. Within this time a worker notes that once."""

log = logging.getLogger(__name__)
_last_opened: dict[tuple[str, str], float] = {}


class Action(StrEnum):
    SIGNED_IN = "signed in"
    REFUSED = "sign-in refused"
    SIGNED_OUT = "signed out"
    UPLOADED = "uploaded"
    OPENED = "opened"
    CHANGED = "changed"
    SHARED = "shared"
    WITHDREW = "withdrew link"
    EXPORTED = "exported"
    DELETED = "deleted"
    EXPIRED = "deleted after the retention period"


def note(settings: Settings, user: str, action: Action, study_id: str = "", detail: str = "") -> None:
    if not settings.sign_in:
        return
    if action is Action.OPENED:
        if time.time() - _last_opened.get((user, study_id), 0) < READING_LASTS_S:
            return
        _last_opened[user, study_id] = time.time()
    entry = {"time": datetime.now(UTC).isoformat(timespec="seconds"), "user": user, "action": action}
    line = json.dumps(
        entry | {key: value for key, value in (("study", study_id), ("detail", detail)) if value}
    )
    try:
        with (settings.data_dir / "audit.log").open("a", encoding="utf-8") as file:
            file.write(line + "\n")
    except OSError:  # A full disk must not keep anyone from deleting a study.
        log.error("The audit log cannot be written. Its entry: %s", line)
