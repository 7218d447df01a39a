"""A rule of the style sheets that would otherwise show only as slowness."""

import re
from pathlib import Path

STYLES = Path(__file__).resolve().parents[2] / "assets" / "styles"
# After the parent's `:has(…)`, a child that is any element at all.
ANY_CHILD = re.compile(r":has\(.*\)\s*>?\s+(\*|:not\()")


def test_no_rule_with_has_ends_in_any_element():
    """Chromium would work out all styles below any `:has()` anew, whenever an element is added there."""
    assert ANY_CHILD.search("tr:not(:has(.unseen)) > *")
    rules = [
        line.partition("{")[0]
        for path in STYLES.glob("*.css")
        for line in path.read_text("utf-8").splitlines()
    ]
    assert [rule for rule in rules if ANY_CHILD.search(rule)] == []
