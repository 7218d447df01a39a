import gzip

import pytest

from analysis.core.errors import UnusableFileError
from analysis.model.recording import Source
from analysis.readers.recordings import read_recording
from tests.analysis.readers.edf.edf_files import edf_bytes, ramp, read_bytes


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (gzip.compress(edf_bytes(ramp(3)), mtime=0), "compressed archive. Unpack"),
        (b"%PDF-1.7\n", "PDF document. Export"),
        (b"<?xml version='1.0'?><html/>", "XML"),
        (b"0\n0\n1\n2\n" * 100, "only annotations"),
        (b"Dear colleague\r\n" * 100, "text"),
        ("Name;Ort\n".encode("utf-16"), "text"),
        (bytes(range(256)) * 4, "own format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_kind_of_file_is_named_for_what_it_seems_to_be(tmp_path, content, words):
    with pytest.raises(UnusableFileError, match=rf"^night\.edf .*{words}"):
        read_bytes(tmp_path, content)


@pytest.mark.parametrize(
    ("names", "words"),
    [([], "No file"), (["lost.edf"], "not found"), (["."], "a folder"), (["a", "b"], "a was not found")],
)
def test_anything_but_one_existing_file_is_explained(tmp_path, names, words):
    with pytest.raises(UnusableFileError, match=words):
        read_recording([Source.at(tmp_path / name) for name in names])
