"""Headless Chromium, which reaches only loopback."""

import os
import shutil

import pytest

OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


@pytest.fixture
def tab():
    from playwright.sync_api import sync_playwright

    chromium = os.environ.get("SIMPLELOCAL_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert chromium, "Install Chromium, or name it in SIMPLELOCAL_CHROMIUM."
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=[OFFLINE, "--no-proxy-server"])
        tab = browser.new_page(
            viewport={"width": 1280, "height": 860}, permissions=["clipboard-read", "clipboard-write"]
        )
        tab.set_default_timeout(120_000)
        dialogs = []
        tab.on("dialog", lambda dialog: (dialogs.append(dialog.message), dialog.dismiss()))
        yield tab
        browser.close()
    assert dialogs == []


@pytest.fixture
def page(tab):
    """It must ask for nothing, and have no error."""
    problems = []
    tab.on("request", lambda request: request.url.startswith("file") or problems.append(request.url))
    tab.on("pageerror", problems.append)
    tab.on("console", lambda message: problems.append(message.text))
    yield tab
    assert problems == []
