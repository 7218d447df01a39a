import re

from analysis import __version__
from analysis.apnea.model import WEIGHTS
from analysis.outputs.references import REFERENCES
from tests.docs.manual import DOCS, PAGES, ROOT, text_of

LIST = DOCS / "references.md"
SHORT_NAME = re.compile(r"\b(?:Task Force|[A-Z][a-zü]+) (?:19|20)\d\d\b")


def test_the_manual_lists_the_references_of_the_report():
    rows = re.findall(r"^\| (.+?) \| (.+?\.) \|", text_of(LIST), re.MULTILINE)
    assert sorted(rows) == sorted(REFERENCES.items())


def test_the_manual_cites_each_reference_and_no_other():
    text = " ".join(" ".join(text_of(page).split()) for page in PAGES if page != LIST)
    cited = {name for name in SHORT_NAME.findall(text) if not name.startswith("Challenge")}
    assert cited == set(REFERENCES) - {"Wessel and Riedl"}
    assert not re.search(r"\b[Tt]he papers?\b", text)


def test_the_weights_carry_the_credit_of_their_data():
    notice = text_of(WEIGHTS.with_name("NOTICE.md"))
    assert REFERENCES["Penzel 2000"] in notice and REFERENCES["Goldberger 2000"] in notice


def test_the_citation_names_this_version():
    assert f"\nversion: {__version__}\n" in text_of(ROOT / "CITATION.cff")
