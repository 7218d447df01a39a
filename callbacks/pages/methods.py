"""The Methods page. A module adds a section with `@methods_section`."""

from collections.abc import Callable

from callbacks.pages.routing import Address, Page, page
from components.pages.methods.page import methods_page
from components.shared.controls import Children

Draw = Callable[[], Children]

_sections: dict[int, Draw] = {}


def methods_section(*, position: int) -> Callable[[Draw], Draw]:
    def register(draw: Draw) -> Draw:
        _sections[position] = draw
        return draw

    return register


@page("methods", title="Methods", position=3)
def show_methods(_address: Address) -> Page:
    return Page(methods_page(draw() for _, draw in sorted(_sections.items())))
