"""The page in a real browser."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.serving import until, waiting_reasoner

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
COUNT_LINES = """(cells) => cells.map((cell) => {
  const range = document.createRange();
  range.selectNodeContents(cell);
  return range.getClientRects().length;
})"""


@pytest.fixture(scope="module")
def browser(serve, starter):
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium")
    expect.set_options(timeout=240_000)
    with serve(starter, seconds=600) as (address, _), sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET), f"http://{address}/"


@pytest.fixture
def page(browser):
    page, faults = browser[0].new_page(viewport={"width": 360, "height": 740}), []
    page.on("pageerror", faults.append)
    page.on("request", lambda sent: sent.url.startswith(browser[1]) or faults.append(sent.url))
    page.goto(browser[1])
    yield page
    assert faults == []


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def test_by_keyboard_at_phone_width(page):
    press(page, "Tab", "ArrowDown", "Tab", "Tab", "Tab", "Enter")
    expect(page.get_by_role("status")).to_have_text("1 answer found.")
    press(page, "Tab", "Tab", "Enter")
    expect(page.locator(":focus")).to_have_text("Ivy may operate the press.")
    lit = page.locator(".lit").all_inner_texts()
    assert len(lit) == 4
    assert "Omar is an engineer." not in lit
    page.locator("summary").focus()
    press(page, "Enter")
    expect(page.locator("caption").first).to_have_text("Step 1, selection")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    expect(page.locator("dt")).to_have_text(["Candidate", "Leads to", "Before", "After"])
    lines = page.locator("th.number, td.number").evaluate_all(COUNT_LINES)
    assert set(lines) == {1}


@pytest.mark.parametrize(
    ("example", "summary"),
    [
        ("Eligibility", "The goal is proved."),
        ("What follows?", "new statements found."),
        ("Why not Omar?", "1 single fact found"),
        ("Rules that clash", "1 conflict found."),
        ("Someone's argument", "Claim 2 is the first"),
    ],
)
def test_each_example(page, example, summary):
    page.get_by_label("Example").select_option(example)
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_role("status")).not_to_have_text("Searching…")
    assert summary in page.get_by_role("status").inner_text()


def test_a_users_text_stays_text_and_an_error_is_shown(page):
    page.get_by_label("Theory").fill(text := "<img src=x> is red.")
    page.get_by_label("Goal").fill(text)
    press(page, "Enter")
    expect(page.locator("h3")).to_contain_text(text)
    assert page.locator("img").count() == 0
    page.get_by_label("Goal").fill(".")
    press(page, "Enter")
    expect(page.get_by_role("status")).to_have_text("the goal is empty")


def test_a_long_wait_is_explained_and_can_be_stopped(browser, serve):
    models, reasoner = waiting_reasoner()
    with serve(reasoner) as (address, worker), browser[0].new_page() as page:
        page.goto(f"http://{address}/")
        page.get_by_role("button", name="Run").click()
        expect(page.locator("#waiting")).to_have_text("The search is still trying steps.")
        page.get_by_role("button", name="Stop").click()
        expect(page.get_by_role("status")).to_have_text("Stopped.")
        expect(page.locator("#waiting")).to_be_empty()
        expect(page.locator(":focus")).to_have_text("Run")
        until(lambda: worker.unfinished == 0)
        models.released.set()
