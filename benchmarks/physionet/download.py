"""Downloads the files of a PhysioNet database and holds each against the database's own checksums."""

import hashlib
import shutil
import urllib.request
from functools import cached_property
from http.client import HTTPException
from pathlib import Path

PHYSIONET = "https://physionet.org/files"
_CHECKSUMS = "SHA256SUMS.txt"


class DownloadError(Exception):
    """A file could not be fetched, or is not the one that the database lists."""


class Database:
    """Version 1.0.0 of a database. Its checked files stay in `downloads`, so a second run goes on there."""

    def __init__(self, name: str, server: str, downloads: Path) -> None:
        self.url, self.folder = f"{server.rstrip('/')}/{name}/1.0.0", downloads / name

    def file(self, name: str) -> Path:
        if name not in self._checksums:
            raise DownloadError(f"{self.url}/{_CHECKSUMS} does not list {name}. Check the server's address.")
        path = self.folder / name
        if not path.exists() or _sha256(path) != self._checksums[name]:
            self._download(name)
            if _sha256(path) != self._checksums[name]:
                path.unlink()
                raise DownloadError(f"{self.url}/{name} does not match its checksum. Run the command again.")
        return path

    def record(self, name: str, *extensions: str) -> str:
        """Fetch a WFDB record's header and the given files, and return the name that `wfdb` opens."""
        for extension in ("hea", *extensions):
            self.file(f"{name}.{extension}")
        return str(self.folder / name)

    @cached_property
    def _checksums(self) -> dict[str, str]:
        lines = self._download(_CHECKSUMS).read_text(encoding="utf-8", errors="replace").splitlines()
        entries = (line.strip().partition(" ") for line in lines)
        return {name.lstrip(" *").removeprefix("./"): checksum.lower() for checksum, _, name in entries}

    def _download(self, name: str) -> Path:
        path = self.folder / name
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with urllib.request.urlopen(f"{self.url}/{name}", timeout=60) as answer, path.open("wb") as file:
                shutil.copyfileobj(answer, file)
        except (OSError, HTTPException, ValueError) as error:
            raise DownloadError(
                f"{self.url}/{name} could not be fetched: {error}. "
                "Check the connection and the free space, and run the command again."
            ) from error
        return path


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
