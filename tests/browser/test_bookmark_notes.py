"""A bookmark's note, changed from two tabs or just before a click."""

from playwright.sync_api import expect

from tests.browser.driving import new_page, open_study, settle
from tests.browser.test_meeting import bookmark


def opened_note(page):
    page.locator(".bookmarks > summary").click()
    note = page.locator("#bookmark-list").get_by_label("Note")
    expect(note).to_be_visible()
    settle(page)
    return note


def test_a_second_tab_is_told_of_a_changed_note_and_a_click_survives_an_edit(browser, page, server, excerpt):
    open_study(page, server.upload(excerpt))
    bookmark(page, "first words", "End")
    other = new_page(browser)
    open_study(other, page.url)
    note, stale = opened_note(page), opened_note(other)
    note.fill("my words")
    note.press("Enter")
    expect(page.locator("#timeline-overlay")).to_contain_text("my words")
    stale.fill("their words")
    stale.press("Enter")
    expect(other.locator(".toast")).to_contain_text('changed to "my words" in another tab')
    expect(stale).to_have_value("my words")
    other.context.close()

    note.fill("last words")
    delete = page.get_by_role("button", name="Delete")
    pressed = delete.element_handle()
    delete.hover()
    page.mouse.down()  # The note loses the focus, and is stored while the button is held.
    expect(page.locator("#timeline-overlay")).to_contain_text("last words")
    settle(page)
    assert pressed.evaluate("button => button.isConnected")
    page.mouse.up()
    expect(page.locator("#bookmark-list")).to_contain_text("No bookmarks yet")
