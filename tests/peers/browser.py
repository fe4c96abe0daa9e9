"""Uses the console in Chromium as an operator would. Arguments: the service's origin, a user and the password."""

import http.server
import re
import shutil
import sys
import threading
from pathlib import Path

import openpyxl
from playwright.sync_api import expect, sync_playwright

ORIGIN, USER, PASSWORD = sys.argv[1:]
MARKUP = "<img src=x onerror=alert(1)>"
expect.set_options(timeout=60_000)


def sign_in(page):
    page.goto(f"{ORIGIN}/journal")
    expect(page.get_by_label("Имя")).to_be_focused()
    page.get_by_role("link", name="English").click()
    expect(page.get_by_label("Name")).to_be_focused()
    page.keyboard.type(USER)
    page.keyboard.press("Tab")
    page.keyboard.type(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Journal")


def send_notice(page):
    """Through the sandbox, held up by a fault, so that the answer arrives while the page is open. Gives the person's ИНН."""
    page.get_by_role("link", name="Sandbox").click()
    page.locator("[name=method]").select_option("SendResponse")
    page.get_by_label("Times").fill("10000")
    page.get_by_role("button", name="Add").click()
    page.get_by_role("link", name="Try it").click()
    editor = page.get_by_role("textbox")
    sample = editor.input_value()
    editor.fill(re.sub(r"(?<=:Имя>)\w+", MARKUP.replace("<", "&lt;"), sample))
    page.get_by_label("Through the sandbox, to us").check()
    editor.press("Control+Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Retrying")
    tab = page.context.new_page()
    tab.goto(f"{ORIGIN}/sandbox")
    tab.get_by_role("button", name="Clear").click()
    expect(tab.get_by_role("status")).to_contain_text("cleared")
    tab.close()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Answered")
    return re.search(r'ИННФЛ="(\d+)"', sample)[1]


def find_and_open(page, inn):
    page.get_by_role("link", name="Journal").click()
    page.wait_for_url("**/journal")
    page.keyboard.press("/")
    page.keyboard.type(inn)
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/journal?q={inn}*")
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to content")).to_be_focused()
    page.keyboard.press("Enter")
    found = page.locator("tbody a")
    expect(found).to_have_count(1)
    for _ in range(20):
        if found.evaluate("link => link === document.activeElement"):
            break
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator(".fields").first).to_contain_text(MARKUP)
    expect(page.locator(".listing").first).to_contain_text(inn)
    expect(page.locator(".signature .badge")).to_have_text(["holds; the signer is not checked here"] * 3)
    expect(page.locator("main img")).to_have_count(0)


def check_broken_file(page):
    page.get_by_role("link", name="Check", exact=True).click()
    page.wait_for_url("**/check")
    drop = """text => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "broken.xml"));
        document.querySelector(".drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
    }"""
    page.evaluate(drop, Path("broken.xml").read_text("utf-8"))
    expect(page.locator("mark.error").last).to_have_text('Пол="9"')
    assert download(page, "Download the refusal").startswith("UO_")
    download(page, "Download the fixed file")


def export_table(page, inn):
    page.get_by_role("link", name="Death notices").click()
    heading, row = openpyxl.load_workbook(download(page, "XLSX")).active.values
    assert inn in row and MARKUP in row and "Date of death" in heading, (heading, row)


def download(page, link):
    with page.expect_download() as started:
        page.get_by_role("link", name=link).click()
    started.value.save_as(started.value.suggested_filename)
    return started.value.suggested_filename


def post_from_elsewhere(page):
    """Another port is the same site, so the browser sends the session. The page is even given the form's token."""
    token = page.locator("[name=token]").first.input_value()
    form = f'<form method=post action="{ORIGIN}/sandbox"><input name=token value={token}>'
    Path("other.html").write_text(f"{form}<button name=do value=notices>Send</button></form>")
    other = http.server.ThreadingHTTPServer(("127.0.0.1", 0), http.server.SimpleHTTPRequestHandler)
    threading.Thread(target=other.serve_forever, daemon=True).start()
    tab = page.context.new_page()
    tab.goto(f"http://127.0.0.1:{other.server_port}/other.html")
    tab.get_by_role("button").click()
    expect(tab.get_by_role("alert")).to_contain_text("foreign Origin")


with sync_playwright() as playwright:
    chromium = shutil.which("chromium") or sys.exit("chromium is not on PATH")
    page = playwright.chromium.launch(executable_path=chromium).new_context(locale="ru").new_page()
    page.set_default_timeout(60_000)
    troubles = []
    page.on("dialog", lambda dialog: troubles.append(dialog.message))
    page.on("pageerror", troubles.append)
    page.on("console", lambda message: "401" in message.text or troubles.append(message.text))
    page.on("request", lambda request: request.url.startswith(f"{ORIGIN}/") or troubles.append(request.url))
    sign_in(page)
    inn = send_notice(page)
    find_and_open(page, inn)
    check_broken_file(page)
    export_table(page, inn)
    post_from_elsewhere(page)
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Sign in")
    assert not troubles, troubles
