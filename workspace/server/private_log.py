"""Keeps patients out of the server's log.

The message of an error or a warning may quote a file's name or content. So the log gets its kind and the
lines of code that led to it, and never its message.
"""

import functools
import logging
import os
import traceback
import warnings
from typing import Any


@functools.cache
def keep_log_private() -> None:
    make_record = logging.getLogRecordFactory()

    def private_record(*args: Any, **kwargs: Any) -> logging.LogRecord:
        record = make_record(*args, **kwargs)
        if record.exc_info and record.exc_info[1]:
            record.exc_text, record.exc_info = _without_messages(record.exc_info[1]), None
        return record

    def private_warning(
        message: object, category: type[Warning], filename: str, lineno: int, line: str | None = None
    ) -> str:
        del message, line
        return f"{filename}:{lineno}: {category.__name__}\n"

    logging.setLogRecordFactory(private_record)
    warnings.formatwarning = private_warning


def _without_messages(last: BaseException) -> str:
    chain: list[BaseException] = []
    error: BaseException | None = last
    while error is not None and error not in chain:
        chain.append(error)
        error = error.__cause__ or error.__context__
    return "\nwhich led to:\n".join(map(_described, reversed(chain)))


def _described(error: BaseException) -> str:
    cause = f": {os.strerror(error.errno)}" if isinstance(error, OSError) and error.errno else ""
    frames = "".join(traceback.format_tb(error.__traceback__))
    return f"Traceback (most recent call last):\n{frames}{type(error).__name__}{cause}"
