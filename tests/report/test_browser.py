"""report.html in headless Chromium."""

import shutil
from pathlib import Path

import pytest

from ctwm_verify.report import render

api = pytest.importorskip("playwright.sync_api")


@pytest.fixture(scope="module")
def browser():
    with api.sync_playwright() as playwright:
        installed = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
        path = next(filter(None, installed), playwright.chromium.executable_path)
        if not Path(path).exists():
            pytest.skip("Chromium is not installed")
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, tmp_path):
    """Open report.html, alone in its folder. The page lists its `requests` and `complaints`."""
    context = browser.new_context(offline=True)

    def open_page(files, width=1200):
        path = tmp_path / "report.html"
        path.write_text(files["report.html"], encoding="utf-8")
        page = context.new_page()
        page.requests_made, page.complaints = [], []
        page.on("request", lambda request: page.requests_made.append(request.url))
        page.on("console", lambda message: page.complaints.append(message.text))
        page.on("pageerror", lambda error: page.complaints.append(str(error)))
        page.set_viewport_size({"width": width, "height": 700})
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()


def shown_verdicts(page):
    return page.locator("article:visible").evaluate_all("all => all.map(a => a.dataset.verdict)")


def test_the_page_needs_nothing_else(visit, rendered):
    page = visit(rendered)
    assert [url for url in page.requests_made if not url.startswith("data:")] == [page.url]
    assert page.complaints == []  # a request that the page's policy blocks is logged here
    widths = page.locator("img").evaluate_all("all => all.map(image => image.naturalWidth)")
    assert widths and all(widths)


def test_each_box_of_the_graph_leads_to_its_claim(visit, rendered):
    page = visit(rendered)
    boxes = page.locator(".map a").all()
    assert len(boxes) == 6
    for box in boxes:
        title, verdict = box.locator("title").text_content().split(": ")
        box.click()
        heading = page.locator("article:target > :first-child")
        api.expect(heading).to_be_in_viewport()
        api.expect(heading.locator("strong")).to_have_text(title)
        api.expect(heading.locator(".badge")).to_have_text(verdict)


def test_the_filter_shows_just_one_verdict(visit, audited, rendered):
    page = visit(rendered)
    verdicts = [claim["verdict"] for claim in audited["claims"]]
    for verdict in sorted(set(verdicts)):
        page.check(f"#only-{verdict}")
        assert shown_verdicts(page) == [verdict] * verdicts.count(verdict)
    page.check("#everything")
    assert sorted(shown_verdicts(page)) == sorted(verdicts)


def test_neither_a_link_nor_a_printer_is_misled_by_the_filter(visit, audited, rendered):
    page = visit(rendered)
    page.check("#only-refuted")
    page.emulate_media(media="print")
    assert len(shown_verdicts(page)) == len(audited["claims"])
    assert page.locator("#filter").is_hidden()
    page.emulate_media(media="screen")
    page.click('.map a[href="#claim-members.stated"]')
    api.expect(page.locator("article:target")).to_be_in_viewport()


def test_nothing_overflows_a_phone(visit, document, without_typst):
    document["claims"][0] |= {"title": "W" * 200, "text": f"${' + '.join(['x_i'] * 60)}$"}
    page = visit(render(document), width=320)
    assert page.evaluate("document.documentElement.scrollWidth") == 320


def test_mathematics_is_typeset(visit, rendered):
    page = visit(rendered)
    base, index = (part.bounding_box() for part in page.locator("#slips msub > *").all()[:2])
    assert index["y"] + index["height"] > base["y"] + base["height"]
    assert index["x"] > base["x"]
    assert "$" not in page.inner_text("body")
