"""The summary of a study, with the settings that it has now."""

from analysis.summary import NightSummary, night_summary
from workspace.studies.place import place_in
from workspace.studies.spectral_settings import spectral_settings_of
from workspace.studies.study import Study


def study_summary(study: Study) -> NightSummary:
    place = place_in(study).read()
    return night_summary(study.night(), place.stage_rules, place.coupling, spectral_settings_of(study).read())
