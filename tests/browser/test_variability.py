"""The Variability view."""

from playwright.sync_api import expect

from tests.browser.driving import open_study, open_view, settle


def test_values_follow_the_selection_and_settings_that_are_remembered(page, server, excerpt):
    open_study(page, server.upload(excerpt))
    open_view(page, "Variability")
    values, method = page.locator(".variability-values"), page.locator("#variability-method")
    lf = values.locator("p", has_text="LF").first
    expect(values).to_contain_text("ms/mmHg")
    expect(page.locator("#variability-body .js-plotly-plot")).to_have_count(3)
    in_deep_sleep = lf.text_content()
    page.get_by_role("button", name="Night", exact=True).click()
    expect(lf).not_to_have_text(in_deep_sleep)

    lf_ms2 = float(lf.locator("b").text_content().replace(",", ""))
    page.locator("#variability-unit").get_by_text("s²", exact=True).click(force=True)
    expect(lf.locator("b")).to_have_text(f"{lf_ms2 / 1e6:.6f}")

    page.locator(".variability-view").get_by_text("Advanced").click()
    edge = page.get_by_label("HF from (Hz)")
    edge.fill("7")
    edge.press("Enter")
    expect(page.locator(".toast")).to_contain_text("from 0.11 to 0.25")
    expect(edge).to_have_value("0.15")
    edge.fill("0,2")
    edge.press("Enter")
    expect(lf.locator("b")).not_to_have_text(f"{lf_ms2 / 1e6:.6f}")
    settle(page)
    page.reload()
    expect(method).to_contain_text("LF 0.04–0.2 Hz")
    page.locator(".variability-view").get_by_text("Advanced").click()
    page.get_by_role("button", name="To compare with Kubios").click()
    expect(method).to_contain_text("λ = 500")
    expect(edge).to_have_value("0.15")
    expect(lf.locator("small")).to_have_text("s²")
