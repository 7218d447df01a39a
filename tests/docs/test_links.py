import itertools
import re
from urllib.parse import unquote, urlsplit

import pytest

from tests.docs.manual import DOCS, PAGES, ROOT, tokens_of


def links_of(page):
    """Return the file and the anchor of each link and picture that stays in the repository."""
    inline = (child for token in tokens_of(page) for child in token.children or ())
    targets = (urlsplit(to) for child in inline if (to := child.attrGet("href") or child.attrGet("src")))
    return [
        ((page.parent / unquote(target.path)).resolve() if target.path else page, unquote(target.fragment))
        for target in targets
        if not target.scheme
    ]


def anchors_of(page):
    pairs = itertools.pairwise(tokens_of(page))
    headings = (title.content for opening, title in pairs if opening.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    return [
        (file.name, anchor)
        for file, anchor in links_of(page)
        if not file.exists() or (anchor and anchor not in anchors_of(file))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_anchors_resolve(page):
    assert broken_links(page) == []


def test_a_missing_file_and_a_missing_heading_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A, b\n\n[1](#a-b) [2](#c) ![3](gone.png) [4](https://example.org/x)", encoding="utf-8")
    assert broken_links(page) == [("page.md", "c"), ("gone.png", "")]


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(DOCS.glob("*.md")) <= {file for file, _ in links_of(ROOT / "README.md")}
    assert set(DOCS.glob("pictures/*")) <= {file for page in PAGES for file, _ in links_of(page)}
