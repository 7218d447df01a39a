"""What a user does, through Selenium. Each step waits for its outcome, and none for a fixed time."""

import os
import time

from selenium.webdriver import ActionChains

PATIENCE_S = 2 * int(os.environ.get("HYPNOTRACE_TEST_PATIENCE_S", "60"))
_CALM_LOOKS = 5


class Page:
    def __init__(self, driver):
        self.driver, self.run = driver, driver.execute_script

    def until(self, script, *arguments, looks=1):
        """Return what the script returns, once that has been true for so many looks in a row."""
        deadline, streak = time.monotonic() + PATIENCE_S, 0
        while time.monotonic() < deadline:
            streak = streak + 1 if (answer := self.run(script, *arguments)) else 0
            if streak >= looks:
                return answer
            time.sleep(0.1)
        raise TimeoutError(f"{script} {arguments}")

    def find(self, selector):
        return self.until("return document.querySelector(arguments[0])", selector)

    def settle(self):
        self.until("return window.store && !window.store.getState().isLoading", looks=_CALM_LOOKS)

    def open(self, address):
        self.driver.get(address)
        self.find("#view-body .view")
        self.settle()

    def press(self, words):
        """Click the button or the menu that has these words."""
        button = """return [...document.querySelectorAll("button, summary")]
            .find((each) => each.textContent.trim() === arguments[0] && each.checkVisibility())"""
        self.until(button, words).click()

    def type(self, keys):
        ActionChains(self.driver).send_keys(keys).perform()

    def drag(self, selector, start, end):
        """Drag across an element, from one share of its width to another."""
        element = self.find(selector)
        start_x, end_x = (round((share - 0.5) * element.rect["width"]) for share in (start, end))
        chain = ActionChains(self.driver).move_to_element_with_offset(element, start_x, 0).click_and_hold()
        chain.move_to_element_with_offset(element, end_x, 0).release().perform()
