"""Any table of stages or events whose columns have telling names."""

from analysis.readers.contents import ScoredFile
from analysis.readers.document import Document, Format, Turn
from analysis.readers.scoring.columns import SCORING_NAMES, scored_file_of
from analysis.readers.scoring.vocabulary import stage_of
from analysis.readers.tables.columns import find_columns


def read(document: Document) -> ScoredFile | None:
    table = find_columns(document.sheets, SCORING_NAMES, ["stage|label", "start|epoch|duration"])
    if table is None:
        table = find_columns(document.sheets, SCORING_NAMES, ["stage"])
        # `Stage 2` is a stage and no heading, and a single column is a list.
        if table is None or len(table.header) < 2 or any(stage_of(cell) is not None for cell in table.header):
            return None
        if not all(len(row) <= len(table.header) for row in table.rows):
            return None
    return scored_file_of(table)


FORMAT = Format("Table of stages or events", read, Turn.TABLE)
