"""The HTML pages, in headless Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

import settle
from support import D

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    not (CHROMIUM or os.environ.get("CI")), reason="Chromium is not installed"
)
LAPTOP = {"width": 1366, "height": 768}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser, desk):
    """Open a result's page. It must ask for nothing else, and raise no error."""
    page, noise = browser.new_context(offline=True, viewport=LAPTOP).new_page(), []
    page.on("request", lambda request: request.is_navigation_request() or noise.append(request.url))
    page.on("pageerror", noise.append)
    page.on("console", lambda message: noise.append(message.text))

    def open_(result, **options):
        page.goto(desk.write("page.html", settle.render(result, "html", **options)).as_uri())
        return page

    yield open_
    assert noise == []


def section(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title, exact=True))


def test_a_long_table_sorts_searches_opens_and_prints_whole(desk, visit):
    people = "participant,name,country\n" + "\n".join(f"P{n},Firm {n},CH" for n in range(120))
    trades = "\n".join(
        f"{n},P{n},MGP,{('BID', 'OFF')[n % 2]},2012-03-05,{n + 1},10.5" for n in range(120)
    )
    page = visit(desk.run(trades, participants=people), language="it")
    # 10.5 × (1 + 3 + ... + 119), and 10.5 × (2 + 4 + ... + 120).
    assert "incassa 37.800,00 EUR e paga 38.430,00 EUR" in page.locator(".lead").inner_text()
    firms = section(page, "Operatori")

    def nets():
        cells = firms.locator("> .grid > table > tbody > tr:not(.inside):visible > td:last-child")
        return [D(text.replace(".", "").replace(",", ".")) for text in cells.all_inner_texts()]

    ascending = sorted((n + 1) * D("10.5" if n % 2 else "-10.5") for n in range(120))
    firms.get_by_role("columnheader", name="Saldo (EUR)").click()
    assert nets() == ascending[:12]
    page.emulate_media(media="print")
    assert nets() == ascending
    page.emulate_media(media="screen")
    firms.get_by_role("button", name="Mostra tutto (120)").click()
    firms.locator("th[aria-sort]").press("Enter")
    assert nets() == ascending[::-1]

    firms.get_by_role("searchbox").fill("firm 119")
    assert nets() == [1260]
    firms.get_by_text("Firm 119").press("Enter")
    sale = firms.locator("article:visible", has_text="Comunicazione · Vendite · marzo 2012")
    assert sale.locator("td").last.inner_text() == "1.260,00"
    sale.locator("summary").click()
    assert "§2 d, §4" in sale.locator("li", has_text="lato è OFF").inner_text()


def test_the_weekly_diff_answers_on_its_first_screen(visit):
    page = visit(settle.diff("tr08-rev5", "tr08-d7"))
    cards = page.locator(".cards").bounding_box()
    assert cards["y"] + cards["height"] < LAPTOP["height"]
    assert "settled weekly instead of monthly" in page.locator(".why li").first.inner_text()
    gain, lose, freed = page.locator(".card").first.locator(".ranking").all_inner_texts()
    # The largest seller, and the largest buyer.
    assert gain.splitlines()[1] == "Diga Alta Società Cooperativa"
    assert lose.splitlines()[1] == freed.splitlines()[1] == "Acquirente di Esempio S.p.A."
    assert "0.02" not in page.locator("header").inner_text()
    assert "0.02 EUR in all" in page.locator("footer").inner_text()
    assert section(page, "Guarantees").locator("svg path").count() == 2
    assert not section(page, "Rules with no effect on these trades").locator("table").is_visible()


def test_a_rulebook_shows_its_tables_and_assumptions(visit):
    page = visit(settle.show("tr08-d7"))
    assert section(page, "Table purchase_vat_code").locator("tbody tr").count() == 6
    assert "Good Friday counts as a holiday" in section(page, "Assumptions").inner_text()
