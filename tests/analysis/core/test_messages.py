import ast
import pickle
import re
from pathlib import Path

import pytest

import analysis
from analysis.core.errors import NoResultError, attempt, required
from analysis.core.messages import Advice, Missing, joined
from workspace.storage.result_files import load_result, save_result

NO_EEG = Missing("There is no EEG.", Advice("Choose it under Channels.", "Name it with --role."))
CONTROL = re.compile(r"\bunder [A-Z][a-z]+|\b[A-Z][a-z]+ view\b|\bClick\b")
OPTION = re.compile(r"--[a-z]+")


def test_each_place_gets_the_cause_and_its_own_advice():
    assert NO_EEG.for_dashboard == "There is no EEG. Choose it under Channels."
    assert NO_EEG.for_command == "There is no EEG. Name it with --role."
    assert Missing("Too short.", Advice(dashboard="Drag further.")).for_command == "Too short."


def test_an_error_becomes_a_value_and_the_value_an_error_again():
    assert attempt(required, NO_EEG) == NO_EEG
    assert attempt(required, 0) == 0
    with pytest.raises(NoResultError, match="Name it with --role") as caught:
        required(NO_EEG)
    assert pickle.loads(pickle.dumps(caught.value)).missing == NO_EEG


def test_a_fault_is_not_taken_for_a_missing_result():
    with pytest.raises(ZeroDivisionError):
        attempt(divmod, 1, 0)


def test_joined_reasons_give_their_advice_once():
    assert joined([Missing("A."), NO_EEG, NO_EEG]).for_command.count("--role") == 1


def test_the_result_cache_keeps_cause_and_advice(tmp_path):
    with (tmp_path / "result.npz").open("wb") as file:
        save_result(file, {"night": NO_EEG})
    assert load_result(tmp_path / "result.npz") == {"night": NO_EEG}


def dashboard_advice(node):
    """Return the part of a call or a function's defaults that only the dashboard shows."""
    if isinstance(node, ast.FunctionDef) and node.name in ("missed_channel", "another_channel"):
        return node.args.defaults
    name = getattr(getattr(node, "func", None), "id", None)
    if name == "Advice":
        return [*node.args[:1], *(one.value for one in node.keywords if one.arg == "dashboard")]
    return node.args[1:] if name in ("missed_channel", "another_channel") else []


def test_only_the_advice_for_the_dashboard_names_a_control_and_it_names_no_option():
    misplaced, advised = [], 0
    for path in Path(analysis.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        advice = {part for node in nodes for one in dashboard_advice(node) for part in ast.walk(one)}
        advised += len(advice)
        misplaced += [
            f"{path.name}: {node.value}"
            for node in nodes
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings
            if (OPTION if node in advice else CONTROL).search(node.value)
        ]
    assert advised
    assert misplaced == []
