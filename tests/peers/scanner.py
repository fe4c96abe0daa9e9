"""Types the 24 codes of codes.txt into Chromium as a scanner does, never waiting. Argument: the page of the codes."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

PAGE = sys.argv[1]
CODES = Path("codes.txt").read_text().split()
expect.set_options(timeout=60_000)


def scan(page, codes, end="Enter"):
    for code in codes:
        page.keyboard.type(code)
        page.keyboard.press(end)


def scan_while_the_service_is_slow(page):
    held = []
    page.route(PAGE, lambda route: held.append(route))
    scan(page, CODES[8:16])
    expect(page.get_by_role("heading", level=1)).to_contain_text("8 / 24")
    held[0].continue_()
    page.unroute(PAGE)
    expect(page.get_by_role("heading", level=1)).to_contain_text("16 / 24")


def scan_while_the_service_is_down_and_reload(page):
    page.route(PAGE, lambda route: route.abort() if route.request.method == "POST" else route.continue_())
    scan(page, CODES[19:])
    expect(page.locator("#unsaved")).to_contain_text("Waiting: 5")
    page.reload()
    page.unroute(PAGE)
    expect(page.get_by_role("heading", level=1)).to_contain_text("24 / 24")
    expect(page.locator("#unsaved")).to_be_hidden()


with sync_playwright() as playwright:
    chromium = shutil.which("chromium") or sys.exit("chromium is not on PATH")
    page = playwright.chromium.launch(executable_path=chromium).new_context(locale="en").new_page()
    page.set_default_timeout(60_000)
    troubles = []
    page.on("pageerror", troubles.append)
    page.goto(PAGE)
    expect(page.get_by_label("Scan a code")).to_be_focused()
    scan(page, [CODES[0].replace("a/B", "zzz"), *CODES[:8]])
    expect(page.get_by_role("heading", level=1)).to_contain_text("8 / 24")
    scan_while_the_service_is_slow(page)
    expect(page.get_by_role("log")).to_contain_text("The document does not have this code")
    page.get_by_role("heading", level=1).click()
    scan(page, CODES[16:19], end="Tab")
    expect(page.get_by_role("heading", level=1)).to_contain_text("19 / 24")
    scan_while_the_service_is_down_and_reload(page)
    assert not troubles, troubles
