import shutil

import pytest
from playwright.sync_api import sync_playwright

from radionet.scenarios import report

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def open_report():
    """Opens a folder's report with no network, and fails the test on any error or request."""
    names = ("chromium", "chromium-browser", "google-chrome")
    browser_path = next(filter(None, map(shutil.which, names)), None)
    if browser_path is None:
        pytest.skip("no Chromium on the PATH")
    trouble = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path, args=QUIET)
        page = browser.new_context(offline=True).new_page()
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda sent: sent.url.startswith("file:") or trouble.append(sent.url))

        def open_page(folder, is_written=False):
            page.goto((folder / "report.html" if is_written else report(folder)[0]).as_uri())
            page.wait_for_selector("body[data-ready]", timeout=120_000)
            return page

        yield open_page
        browser.close()
    assert trouble == []
