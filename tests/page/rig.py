"""A real browser that notes all that goes wrong in it, and traffic for it to show."""

import re
from contextlib import contextmanager
from dataclasses import replace

from playwright.sync_api import sync_playwright

from tests.programs import need
from tests.service.rig import overtaking

MARKUP = "<IMG SRC=X>"  # AIS has only capitals
PATIENCE_MS = 120_000
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--autoplay-policy=document-user-activation-required",  # as on a desktop
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]

# A canvas cannot be read back as text, so this keeps what was written on the chart in its latest frame.
NOTE_WRITING = """
const { clearRect, fillText } = CanvasRenderingContext2D.prototype;
Object.assign(CanvasRenderingContext2D.prototype, {
  clearRect(...box) { this.canvas.written = {}; clearRect.apply(this, box); },
  fillText(text, x, y) { this.canvas.written[text] = [x, y]; fillText.call(this, text, x, y); },
});
"""

# Nor can a sound, so this keeps the pitch of each note that is played.
NOTE_SOUNDS = """
const { start } = OscillatorNode.prototype;
window.notes = [];
OscillatorNode.prototype.start = function (when) {
  notes.push(Math.round(this.frequency.value));
  start.call(this, when);
};
"""


def overtaking_of_a_ship_named_in_markup():
    overtaker, overtaken = overtaking()
    return [overtaker, replace(overtaken, name=MARKUP)]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=need("chromium"), args=QUIET)
        yield browser
        browser.close()


def _editing(edit):
    def answer(route):
        body = route.fetch(url=re.sub("has=[^&]*", "has=", route.request.url)).json()  # always with the ships
        edit(body)
        route.fulfill(json=body)

    return answer


class Tab:
    def __init__(self, browser, url, edits=(), **options):
        """`edits` are functions that alter the daemon's answers, by the name of the answer."""
        self.page = page = browser.new_page(**{"viewport": {"width": 1280, "height": 800}} | options)
        self.faults, self.requests = [], []
        page.set_default_timeout(PATIENCE_MS)
        page.add_init_script(NOTE_WRITING + NOTE_SOUNDS)
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("console", lambda line: line.type == "error" and self.faults.append(line.text))
        page.on("request", lambda request: self.requests.append(request.url))
        for name, edit in dict(edits).items():
            page.route(f"**/{name}*", _editing(edit))
        page.goto(url)

    def card(self, kind, words=""):
        card = self.page.locator(f".card.{kind}", has_text=words).first
        card.wait_for()
        return card

    def until(self, condition):
        for _ in range(PATIENCE_MS // 50):
            if result := condition():
                return result
            self.page.wait_for_timeout(50)
        raise AssertionError("the page never came to show it")

    def written(self):
        """Each text on the chart, with where it is."""
        return self.page.locator("#map canvas").evaluate("canvas => canvas.written ?? {}")

    def await_written(self, words):
        return self.until(lambda: next((at for text, at in self.written().items() if words in text), None))

    def click(self, name, within=None):
        (within or self.page).get_by_role("button", name=name).first.click()

    def sees(self, selector, words):
        self.page.locator(selector, has_text=words).first.wait_for()

    def find(self, typed):
        self.page.keyboard.press("/")
        self.page.keyboard.type(typed)
        self.page.keyboard.press("Enter")

    def notes(self):
        """Those played since this was last asked."""
        return self.page.evaluate("notes.splice(0)")

    def text(self, selector):
        return self.page.inner_text(selector)

    def miles(self, selector):
        return float(self.text(selector).removesuffix(" NM"))
