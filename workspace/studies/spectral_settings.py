"""The spectral settings and units that the user chose for a study."""

from analysis.variability import SpectralSettings
from workspace.storage.files import Document
from workspace.studies.study import Study


def spectral_settings_of(study: Study) -> Document[SpectralSettings]:
    return Document(study.folder / "spectral-settings.json", SpectralSettings)
