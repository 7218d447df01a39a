"""The step `variability`: a row of values for the night and for each stage."""

from dataclasses import asdict

from analysis.core.errors import NoResultError
from analysis.core.table import StepResult, Table
from analysis.coupling.named_selections import named_selections
from analysis.model.night import Night
from analysis.variability.measures import FEWEST_VALUES, MEASURES, variability_of
from analysis.variability.settings import DEFAULTS, RATE_HZ, SpectralSettings


def run(night: Night, settings: SpectralSettings = DEFAULTS) -> StepResult:
    rows = {
        name: variability_of(night, selection, settings)
        for name, selection in named_selections(night).items()
    }
    if rows["night"].beats < FEWEST_VALUES:
        raise NoResultError(f"Variability needs {FEWEST_VALUES} usable beats, and the recording has fewer.")
    columns = {
        "selection": list(rows),
        **{name: [getattr(row, name) for row in rows.values()] for name in (*MEASURES, "beats")},
        "note": [" ".join(row.reasons) for row in rows.values()],
    }
    # The table's units stand in its column names, whatever unit the screen shows.
    parameters = {name: value for name, value in asdict(settings).items() if name != "unit"}
    return StepResult((Table("variability", columns),), parameters | {"resampling_hz": RATE_HZ})
