import pandas as pd

from tests.docs.manual import DOCS, code_of


def test_the_researchers_page_runs_from_a_night_to_a_plot_and_a_table(simulated, tmp_path, monkeypatch):
    nights = tmp_path / "nights"
    nights.mkdir()
    simulated.write(nights / "demo.edf", without=["EEG C4-M1"])
    simulated.write(nights / "no-cuff.edf", only=["ECG", "Thorax"])
    (nights / "broken.edf").write_bytes(b"\0\1\2" * 100)
    monkeypatch.chdir(tmp_path)

    names = {}
    for code in code_of(DOCS / "research.md", "python"):
        exec(code, names)

    assert [len(trace.y) for trace in names["figure"].data] == [41, 41, 41]
    assert (tmp_path / "deep-sleep.html").exists()
    table = pd.read_csv("deep-sleep.csv", index_col="night")
    assert table.loc["demo", "delta_t_high"] < -0.1
    assert table.loc[["demo", "no-cuff"], "first"].tolist() == ["systolic", "breathing"]
    assert table["missing"].notna().to_dict() == {"broken": True, "demo": False, "no-cuff": False}
