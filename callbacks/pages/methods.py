"""The Methods page."""

from callbacks.shared.page import Address, Page
from components.pages.methods import brain_method, playground, reading_guide
from components.pages.methods.page import methods_page

SECTIONS = (
    reading_guide.reading_guide,
    playground.playground,
    reading_guide.further_measures,
    brain_method.section,
)


def show_methods(_address: Address) -> Page:
    return Page(methods_page(draw() for draw in SECTIONS))
