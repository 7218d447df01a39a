"""The one recording that a set of files holds."""

from collections.abc import Sequence

from analysis.core.errors import UnusableFileError
from analysis.model.recording import Recording, Source
from analysis.readers.answers import NO_ANSWERS, Answers
from analysis.readers.beat_rows import joined_by_time, recording_of
from analysis.readers.contents import BeatRows, Companion
from analysis.readers.files import ReadFile, read_files
from analysis.readers.parts import join_parts


def read_recording(sources: Sequence[Source], answers: Answers = NO_ANSWERS) -> Recording:
    return recording_in(usable(read_files(sources, answers)))


def usable(files: Sequence[ReadFile]) -> Sequence[ReadFile]:
    """Raise the error of the first file that has one."""
    for file in files:
        if isinstance(file.content, UnusableFileError):
            raise file.content
    return files


def recording_in(files: Sequence[ReadFile]) -> Recording:
    parts = [file.content for file in files if isinstance(file.content, Recording)]
    tables = [(file.name, file.content) for file in files if isinstance(file.content, BeatRows)]
    if tables and parts:
        raise UnusableFileError(
            f"{tables[0][0]} is a table of beats, and so a recording beside {parts[0].name}. "
            "Open one recording at a time."
        )
    if tables:
        return _from_tables(tables)
    if parts:
        return parts[0] if len(parts) == 1 else join_parts(parts)
    if not files:
        raise UnusableFileError("No file was given. Choose a recording.")
    if isinstance(files[0].content, Companion):
        raise UnusableFileError(f"{files[0].name} belongs to {files[0].content.needs}. Open them together.")
    raise UnusableFileError(
        f"{files[0].name} holds only annotations, such as a hypnogram, and no signals. "
        "Open it together with the recording that it belongs to."
    )


def _from_tables(tables: list[tuple[str, BeatRows]]) -> Recording:
    if len(tables) == 1:
        return recording_of(*tables[0])
    for name, rows in tables[1:]:
        if None in (rows.signal_rank, tables[0][1].signal_rank) or rows.start != tables[0][1].start:
            raise UnusableFileError(
                f"{name} is a second table of beats, and not of one measurement with {tables[0][0]}. "
                "Open one recording at a time."
            )
    tables = sorted(tables, key=lambda table: (table[1].signal_rank, table[0]))
    return recording_of(tables[0][0], joined_by_time([rows for _, rows in tables]))
