import sys

from analysis.outputs.steps.progress import Progress


def test_a_terminal_gets_a_bar_with_messages_above_it(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with Progress() as progress:
        progress.show(0.5, "night.edf: beats")
        progress.say("a warning")
    out, err = capsys.readouterr()
    assert out == ""
    assert "\ra warning\n" in err
    assert err.rsplit("\r", 1)[1].startswith(" 50%|")


def test_a_log_gets_a_few_plain_lines(capsys):
    with Progress() as progress:
        for done in range(101):
            progress.show(done / 100, "a\x1b[2Jb")
    assert capsys.readouterr().err.splitlines() == [f"[{done:3}%] a [2Jb" for done in range(0, 101, 20)]
