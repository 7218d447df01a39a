from playwright.sync_api import expect

from tests.browser.driving import open_study, open_view, settle


def test_the_playground_follows_its_sliders_and_is_labelled_simulated(page, server):
    page.goto(f"{server.url}/methods")
    expect(page.get_by_text("both rise and fall together")).to_be_visible()
    expect(page.locator(".card", has=page.locator(".playground")).locator(".badge")).to_have_text("Simulated")
    sentence = page.locator("#playground-sentence")
    expect(sentence).to_contain_text("ΔT marks lags −2 and +1 as direct: exactly the true ones")
    expect(page.locator("#playground-graph").get_by_text("flags 2 of 2 true lags")).to_have_count(4)

    page.locator("#playground-forward_lag input").fill("7")
    page.keyboard.press("Tab")
    expect(sentence).to_contain_text("ΔT marks lags −2 and +7 as direct")
    page.locator("#playground-coupling [role=slider]").press("Home")
    expect(sentence).to_contain_text("independent")
    expect(page.locator("#playground-graph").get_by_text("false alarm")).to_have_count(4)


def test_measures_and_events_follow_the_selection_and_their_switches(page, server, simulated):
    open_study(page, server.upload(simulated.original(plan="N3:6 N2*:24")))
    open_view(page, "Measures")
    sentence, body = page.locator("#view-body .sentence"), page.locator("#view-body")
    expect(sentence).to_contain_text("All four measures flag lags −2 and 0")
    expect(body.locator(".legend")).to_contain_text("Published limit")
    page.locator("#measures-band label", has_text="Published").click()
    expect(body.locator(".legend")).to_contain_text("Calibrated limit")
    page.evaluate("scripts.study.pick([[390, 420]]), scripts.study.commit()")
    expect(body.locator(".notice")).to_contain_text("too few")

    open_view(page, "Events")
    expect(sentence).to_contain_text("Around 23 apnea ends")
    cells = page.locator("#events-graph .nsewdrag").first
    expect(page.locator("#events-graph .hm image")).to_be_attached()
    settle(page)
    box = cells.bounding_box()
    page.mouse.move(box["x"] + 30, box["y"] + box["height"] * 10.5 / 41, steps=3)
    expect(page.locator("#events-graph .hovertext")).to_contain_text("lag 10")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#events-graph")).to_contain_text("at lag +10")
    page.locator("#events-anchor label", has_text="Arousal").click()
    expect(sentence).to_contain_text("arousals")
    page.locator("#events-scope label", has_text="Selection").click()
    expect(body.locator(".notice")).to_contain_text("The selection holds 1 of the night's")
