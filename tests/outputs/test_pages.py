"""The HTML pages, in headless Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from support import D

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    not (CHROMIUM or os.environ.get("CI")), reason="Chromium is not installed"
)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser):
    """Open a file. The page must ask for nothing else, and raise no error."""
    page, noise = browser.new_context(offline=True).new_page(), []
    page.on("request", lambda request: request.is_navigation_request() or noise.append(request.url))
    page.on("pageerror", noise.append)
    page.on("console", lambda message: noise.append(message.text))

    def open_(path):
        page.goto(path.resolve().as_uri())
        return page

    yield open_
    assert noise == []


def section(page, title):
    return page.locator("section", has=page.get_by_role("heading", name=title, exact=True))


def test_a_report_of_300_participants_sorts_and_filters(desk, visit):
    people = "participant,name,country\n" + "\n".join(f"P{n},P{n},CH" for n in range(300))
    trades = "\n".join(
        f"{n},P{n},MGP,{('BID', 'OFF')[n % 2]},2012-03-05,{n + 1},10" for n in range(300)
    )
    page = visit(desk.run(trades, participants=people, out="run", xml=False).folder / "report.html")
    # 10 × (1 + 3 + ... + 299), and 10 × (2 + 4 + ... + 300).
    assert (
        page.locator(".lead")
        .inner_text()
        .startswith("150 debtors owe 225,000.00 EUR, and 150 creditors are owed 226,500.00")
    )
    assert page.locator("svg").count() == 4
    positions = section(page, "Positions")

    def nets():
        return [
            D(text.replace(",", ""))
            for text in positions.locator("tbody tr:visible td:last-child").all_inner_texts()
        ]

    ascending = sorted((n + 1) * (10 if n % 2 else -10) for n in range(300))
    positions.get_by_role("columnheader", name="Net", exact=True).click()
    assert nets() == ascending
    positions.locator("th[aria-sort]").press("Enter")
    assert nets() == ascending[::-1]
    positions.get_by_role("searchbox").fill("p299")
    assert nets() == [3000]


def test_a_diff_leads_with_the_answer_and_prints_whole(desk, cli, visit):
    cli("diff", "tr08-rev5", "tr08-d7", "--out", "diff.html")
    page = visit(desk.folder / "diff.html")
    assert "days earlier" in page.locator(".lead").inner_text()
    for title in ("Cash over time", "Guarantees held"):
        assert section(page, title).locator("svg path").count() == 2
    page.emulate_media(media="print")
    assert page.evaluate(
        "[...document.querySelectorAll('.grid')].every(g => g.scrollHeight <= g.clientHeight + 1)"
    )
    assert not page.get_by_role("searchbox").first.is_visible()


def test_a_rulebook_shows_its_tables_and_assumptions(desk, cli, visit):
    cli("show", "-r", "tr08-d7", "--out", "rules.html")
    page = visit(desk.folder / "rules.html")
    assert section(page, "Table purchase_vat_code").locator("tbody tr").count() == 6
    assert "Good Friday counts as a holiday" in section(page, "Assumptions").inner_text()
