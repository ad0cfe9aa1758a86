import pytest
from playwright.sync_api import sync_playwright

from tests.programs import need
from tests.survey.traffic import MARKUP


@pytest.fixture(scope="module")
def shown(whole):
    """The report as Chromium shows it on a telephone, and all that it asked for."""
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        browser = playwright.chromium.launch(executable_path=need("chromium"), args=flags)
        page, asked = browser.new_page(viewport={"width": 400, "height": 800}), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto((whole.out / "report.html").as_uri())
        texts = {name: page.locator(name).all_text_contents() for name in ("h2", "figcaption", ".spot", "b, i", "td")}
        found = texts | {"asked": asked, "width": page.evaluate("document.documentElement.scrollWidth")}
        browser.close()
    return found


def test_it_has_every_section_asks_for_nothing_and_fits_a_telephone(shown, whole):
    assert shown["h2"] == [
        "Where encounters happen",
        "Encounters per 1,000 ship-hours",
        "The closest passes",
        "Rule 10 alerts",
        "Other alerts",
        "Hours with no data",
    ]
    assert shown["asked"] == [(whole.out / "report.html").as_uri()] and shown["width"] <= 400
    assert {"2027-01", "2027-01-15 11:00"} <= set(shown["td"])


def test_the_maps_count_every_encounter_and_rule_10_alert(shown, whole):
    chart_violations = [alert for alert in whole.findings.alerts if alert.rules]
    assert chart_violations and sum(map(int, shown[".spot"])) == len(whole.rows) + len(chart_violations)


def test_the_closest_passes_come_first_and_names_stay_text(shown):
    metres = [int(caption.split()[1].replace(",", "")) for caption in shown["figcaption"]]
    assert len(metres) >= 3 and metres == sorted(metres)
    assert any(MARKUP in caption and "turned to starboard" in caption for caption in shown["figcaption"])
    assert not shown["b, i"]
