"""The manual's pages, parsed as a Markdown renderer does."""

from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = sorted([*ROOT.glob("*.md"), *DOCS.glob("*.md")])


def text_of(page):
    return page.read_text(encoding="utf-8")


def tokens_of(page):
    return MarkdownIt("commonmark").enable("table").parse(text_of(page))


def code_of(page, language):
    return [token.content for token in tokens_of(page) if token.type == "fence" and token.info == language]
