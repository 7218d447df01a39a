from analysis.groups.comparison import compare
from analysis.groups.tables import comparison_tables
from tests.analysis.groups.made_up import group_of


def test_drafts_are_never_mixed_with_scorings_in_silence():
    scored = group_of("control", "", [0.1, 0.2, 0.3])
    comparison = compare([*scored, *group_of("osa", "", [0.4, 0.5], draft_stages=True)])
    assert "mixed with other nights (0 of 3 in control; 2 of 2 in osa)" in " ".join(comparison.notes)
    for table in comparison_tables(comparison):
        assert set(table.columns["nights_with_draft_stages"]) == {2}
    assert "draft" not in " ".join(compare(scored).notes).casefold()
