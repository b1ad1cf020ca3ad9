"""The page of `--html`, in a real browser."""

import base64
import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

import fo_check

MARKUP = (
    """</span><img src=x onerror="document.title='run'"><script>document.title='run'</script>"""
)
RULES = f"""
/// Each order has a number.
key orders(id);
/// Nothing is free. {MARKUP}
deny free(o in orders): o.total = 0;
/// Roads go both ways.
warn one_way(x, y): Road(x,y) & !Road(y,x);
"""


@pytest.fixture(scope="module")
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("the web page is tested only where `chromium` and `chromedriver` are installed")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = ["headless", "disable-gpu", "disable-background-networking", "disable-component-update"]
    # Chromium does not start its sandbox as root.
    for flag in [*flags, *["no-sandbox"] * (os.geteuid() == 0)]:
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as started:
        yield started


@pytest.fixture
def page(browser, tmp_path):
    wide = {f"column {at}": "w" * 90 for at in range(8)}
    orders = [{"id": at, "total": at % 4, MARKUP: MARKUP, **wide} for at in range(400)]
    tables = {"orders": orders, "Road": [("a", "b"), ("b", "a"), ("b", "<img src=x>")]}
    fo_check.check(RULES, tables=tables, html=(path := tmp_path / "report.html"))
    browser.get(path.as_uri())
    return browser


def texts(page, selector):
    return [it.text for it in page.find_elements(By.CSS_SELECTOR, selector)]


def test_failures_come_first_in_the_words_of_their_comments(page):
    headings = [f"Nothing is free. {MARKUP}", "Roads go both ways.", "Each order has a number."]
    assert texts(page, "h3") == headings
    assert "100 of 400 rows in orders (25%)" in texts(page, "article")[0]
    assert page.find_element(By.CSS_SELECTOR, "section.advice svg").size["height"] > 30


def test_text_stays_text_and_nothing_is_fetched(page):
    assert MARKUP in texts(page, "td") and "<img src=x>" in texts(page, "svg text")
    assert not texts(page, "img, script, link, iframe, [src], [href]") and page.title != "run"
    assert page.execute_script("return performance.getEntriesByType('resource')") == []


@pytest.mark.parametrize(("media", "width"), [("screen", 360), ("print", 720)])
def test_nothing_is_cut_off_on_a_phone_or_on_paper(page, media, width):
    size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": media})
    edges = "[...document.body.querySelectorAll('*')].map(it => it.getBoundingClientRect().right)"
    assert page.execute_script(f"return Math.max(...{edges})") <= width
    assert base64.b64decode(page.print_page()).startswith(b"%PDF")
    page.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
