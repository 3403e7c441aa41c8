"""What only a browser shows of Flow, Structures and Learn: figures that play, and a mask that is clicked."""

from browser.driving import go_to, settle
from playwright.sync_api import expect


def click_on(page, locator, across=0.5):
    """Plotly covers its marks with a layer of its own, so the click goes to the place."""
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    page.mouse.click(box["x"] + across * box["width"], box["y"] + box["height"] / 2)


def test_the_flow_plays_and_scrubs_without_the_server(page, server):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    # Plotly ends an interrupted animation by rejecting a promise, with no reason and to no effect.
    page.add_init_script("onunhandledrejection = event => event.reason !== undefined")
    page.goto(f"{server}/flow")
    film = page.locator(".st-key-only-wide")
    readout = film.locator(".slider-group > text.slider-label")
    expect(readout).to_contain_text("Step 0 ")
    settle(page)
    expect(page.locator(".st-key-only-narrow")).to_be_hidden()

    def gap():
        pair = "plot => plot.data.find(trace => trace.name == 'Default pair').x"
        first, second = film.locator(".js-plotly-plot").evaluate(pair)
        return abs(first - second)

    before, messages = gap(), len(sent)
    film.get_by_text("Play").click(force=True)
    expect(readout).not_to_contain_text("Step 0 ")
    film.get_by_text("Pause").click(force=True)
    click_on(page, film.locator(".slider-rail-touch-rect"), 0.99)
    expect(readout).to_contain_text("Step 200 ")
    assert gap() < before / 3
    assert len(sent) == messages > 0


def test_a_clicked_mask_follows_the_user(page, server):
    page.goto(f"{server}/structures?matrix=pt_dimer")
    card = page.locator(".st-key-card-Your-mask")
    expect(card).to_contain_text("on 2 of 4 entries")
    for entry, count in ((3, 3), (0, 2)):
        expect(card.get_by_role("button")).to_be_visible()
        settle(page)
        click_on(page, page.locator(".st-key-mask-grid .point").nth(entry))
        expect(card).to_contain_text(f"on {count} of 4 entries")
    settle(page)
    distance = card.locator(".card-distance").inner_text().split()[0]
    go_to(page, "Flow")
    page.get_by_test_id("stSidebar").get_by_text("Mask", exact=True).click()
    expect(page.get_by_test_id("stSlider")).to_contain_text(distance[:6])


def test_the_first_lesson_loses_an_eigenvector(page, server):
    page.goto(f"{server}/learn")
    readout = page.locator(".slider-group > text.slider-label")
    expect(readout).to_contain_text("90° apart")
    settle(page)
    click_on(page, page.locator(".slider-rail-touch-rect"), 0.66)
    expect(readout).to_have_text("t = 1.00: defective")
