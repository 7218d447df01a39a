"""Builds the folder of real recordings from PhysioNet: `python -m scripts.fetch_data FOLDER`.

It needs the extra `wfdb`. docs/test-data.md describes the parts.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.physionet.download import PHYSIONET, Database, DownloadError
from benchmarks.physionet.parts import PARTS


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.fetch_data", description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that HYPNOTRACE_TEST_DATA will name")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to build")
    parser.add_argument("--server", default=PHYSIONET, help="a mirror in place of %(default)s")
    options = parser.parse_args(arguments)
    try:
        for part in options.only:
            build(part, options.folder, options.server)
    except DownloadError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"{options.folder} could not be filled: {error}. Choose a writable folder with room.")


def build(part: str, folder: Path, server: str) -> None:
    """Build a part whole or not at all, and leave one that exists alone."""
    if (folder / part).exists():
        print(f"{part}: already there, and left as it is")
        return
    database, convert = PARTS[part]
    print(f"{part}: building from {database}", flush=True)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".draft-") as scratch:
        (draft := Path(scratch) / part).mkdir()
        convert(Database(database, server, folder / "downloads"), draft)
        draft.rename(folder / part)


if __name__ == "__main__":
    main()
