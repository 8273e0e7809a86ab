"""The page in a real browser."""

import contextlib
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.exact_models import exact_reasoner
from tests.support.serving import until, waiting_reasoner

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
RULE = "if [you live in Leeds] and [you are under 30] then [you can join] and [you can vote]"
COUNT_LINES = """(cells) => cells.map((cell) => {
  const range = document.createRange();
  range.selectNodeContents(cell);
  return range.getClientRects().length;
})"""

# A route set on a loaded page takes hold some time after it is set, and a request can slip by.
LOSE_A_REQUEST = """() => {
  const connected = window.fetch;
  window.fetch = () => {
    window.fetch = connected;
    return Promise.reject(new TypeError("Failed to fetch"));
  };
}"""


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium")
    expect.set_options(timeout=240_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="module")
def address(serve, starter):
    with serve(starter, seconds=600) as (address, _):
        yield address


@contextlib.contextmanager
def on_a_phone(browser, address):
    url, faults = f"http://{address}/", []
    with browser.new_page(viewport={"width": 360, "height": 740}) as page:
        page.on("pageerror", faults.append)
        page.on("request", lambda sent: sent.url.startswith(url) or faults.append(sent.url))
        page.goto(url)
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert faults == []


@pytest.fixture
def page(browser, address):
    with on_a_phone(browser, address) as page:
        yield page


@pytest.fixture
def exact_page(browser, serve):
    with (
        serve(exact_reasoner(), body_bytes=4000) as (address, _),
        on_a_phone(browser, address) as page,
    ):
        yield page


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def test_by_keyboard_at_phone_width(page):
    press(page, "Tab", "ArrowDown", "Tab", "Tab", "Tab", "Tab", "Enter")
    expect(page.get_by_role("status")).to_have_text("1 answer found.")
    page.locator(".statement:visible").first.focus()
    press(page, "Enter")
    expect(page.locator(":focus")).to_have_text("Ivy may operate the press.")
    lit = page.locator(".lit").all_inner_texts()
    assert len(lit) == 4
    assert "Omar is an engineer." not in lit
    page.locator("summary").focus()
    press(page, "Enter")
    expect(page.locator("caption").first).to_have_text("Step 1, selection")
    expect(page.locator(".planning dt")).to_have_text(["Candidate", "Leads to", "Before", "After"])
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
    with serve(reasoner) as (address, worker), browser.new_page() as page:
        page.goto(f"http://{address}/")
        page.get_by_role("button", name="Run").click()
        expect(page.locator("#waiting")).to_have_text("The search is still trying steps.")
        page.get_by_role("button", name="Stop").click()
        expect(page.get_by_role("status")).to_have_text("Stopped.")
        expect(page.locator("#waiting")).to_be_empty()
        expect(page.locator(":focus")).to_have_text("Run")
        until(lambda: worker.unfinished == 0)
        models.released.set()


def test_a_file_is_read_corrected_and_cited(exact_page):
    page, name = exact_page, "<img src=x>.md"
    text = f"~~Cats bark.~~\n\nRowers {'row ' * 250}."
    page.get_by_label("Files").set_input_files(
        [
            {"name": name, "mimeType": "text/plain", "buffer": text.encode()},
            {"name": "big.txt", "mimeType": "text/plain", "buffer": b"x" * 256_001},
        ]
    )
    expect(page.locator("#uploading")).to_have_text("big.txt is over the limit of 256,000 bytes.")
    expect(page.locator("#files .warnings")).to_contain_text(f"{name}:1: cannot tell")
    expect(page.get_by_label("Theory")).to_have_value("")  # the example's rules are gone
    page.get_by_label("Theory").fill("I live in Leeds.\nI am 25.")
    page.get_by_role("button", name="Readings").press("Enter")
    expect(page.get_by_role("status")).to_have_text("2 of 3 statements read.")
    press(page, "Tab", "Space")
    expect(page.locator(".readings > li:visible")).to_have_text([re.compile("Not read")])
    press(page, "Tab", "Enter")
    page.locator(":focus").fill("if [you live")
    press(page, "Tab", "Enter")
    expect(page.get_by_role("alert")).to_contain_text("line 3: the statement is a malformed")
    page.get_by_label("Wording or reading").fill(RULE)
    press(page, "Tab", "Enter")
    expect(page.locator(".clause")).to_have_count(4)
    page.get_by_label("Goal").fill("Can I join?")
    press(page, "Enter")
    expect(page.locator(".statement:visible")).to_have_count(6)
    page.get_by_label("Short view").press("Space")
    expect(page.locator(".statement:visible")).to_have_count(7)
    expect(page.locator(".kinds dt")).to_have_text(["reading", "match", "deduction"])
    page.locator(".statement:visible").first.press("Enter")
    expect(page.locator(".lit")).to_have_text([f"{RULE} line 3", "I live in Leeds.", "I am 25."])
    assert page.locator("img").count() == 0
    page.get_by_role("button", name="Remove").click()
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_role("status")).to_have_text("The goal is unknown.")


def test_from_why_not_through_an_interview_by_keyboard(exact_page):
    page, focus = exact_page, exact_page.locator(":focus")
    page.get_by_label("Theory").fill(RULE)
    page.get_by_label("Goal").fill("Can I join?")
    press(page, "Enter")
    expect(page.locator(".note.open")).to_have_count(2)
    page.get_by_role("button", name="Ask me").press("Enter")
    expect(focus).to_have_text("Do you live in Leeds?")
    page.evaluate(LOSE_A_REQUEST)
    press(page, "Tab", "Enter")
    expect(page.get_by_role("status")).to_contain_text("cannot be reached")
    press(page, "Enter")  # the question is still there
    expect(focus).to_have_text("Are you under 30?")
    press(page, "Tab", "Tab", "Tab", "Tab", "3", "4", "Enter")
    expect(focus).to_have_text("No rule applies: each has a condition that fails.")
    expect(page.locator("li:has(> .branch > .failed) li")).to_have_text("I am 34.your answer")
    page.get_by_role("button", name="Take back").press("Enter")
    expect(focus).to_have_text("Are you under 30?")
    press(page, "Tab", "Tab", "Tab", "Enter")
    expect(focus).to_contain_text("an open condition may change that")
    answers = ["Do you live in Leeds? Yes", "Are you under 30? Don't know"]
    expect(page.locator(".answers li")).to_have_text(answers)
