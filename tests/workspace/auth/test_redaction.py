import pytest

from analysis.opening import plain_words
from workspace.auth.redaction import UNNAMED, SharedStudy, redacted
from workspace.studies.study import StudyRecord
from workspace.studies.workspace import Workspace


@pytest.mark.parametrize("label", ["EEG C4-M1", "Fp1A2", "ECG II", "Pleth", "Nasal Pressure", "SpO2", "mmHg"])
def test_an_ordinary_label_stays(label):
    assert plain_words(label)[1]


@pytest.mark.parametrize("label", ["ECG Müller", "ECG_19610304", "ECG Иванов"])
def test_a_name_or_a_birth_date_in_a_label_goes(label):
    assert plain_words(label) == (["ECG"], False)


def test_phrases_go_from_texts_and_the_page_still_works():
    answer = {"type": "Button", "props": {"children": ["Button of a (b).edf.", "Buttons", 3]}}
    assert redacted(answer, {"Button": "Channel 1", "a (b).edf": "File 1"}) == {
        "type": "Button",
        "props": {"children": ["Channel 1 of File 1.", "Buttons", 3]},
    }


def test_a_link_shows_only_a_name_that_the_owner_gave(tmp_path):
    (sent := tmp_path / "sent").write_bytes(b"0")
    study = Workspace(tmp_path, "one").create_study(StudyRecord("Müller"), {sent: "Müller.edf"})
    assert SharedStudy(study.folder).record.read().name == UNNAMED
    study.rename("Case 3")
    assert SharedStudy(study.folder).record.read().name == "Case 3"
