import io

import pytest

import cli
from workspace.auth.accounts import Accounts


def test_accounts_are_added_changed_listed_and_removed(tmp_path, monkeypatch, capsys):
    def users(*arguments, password=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{password}\n"))
        return cli.main(["users", *arguments, "--data-dir", str(tmp_path)])

    assert users("add", "Süd", password="short") == 1
    assert "12 characters" in capsys.readouterr().err
    assert users("add", "Süd", password="the first password") == 0
    assert users("add", "süd", password="the first password") == 1
    assert users("password", "süd", password="the second password") == 0
    assert not Accounts(tmp_path).verify("süd", "the first password", "here")
    assert Accounts(tmp_path).verify("SÜD", "the second password", "here")
    assert (users("list"), capsys.readouterr().out) == (0, "süd\n")
    assert (users("remove", "süd"), users("remove", "süd"), Accounts(tmp_path).names()) == (0, 1, [])
    with pytest.raises(SystemExit, match="2"):
        users("add")
