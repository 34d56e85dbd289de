import os
import re

import pytest
from lab_driver import QUIET, find_browser, running_lab
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    path = find_browser()
    if path is None:
        reason = "no browser: install Chromium, or set MECHSYNTH_BROWSER to its path"
        (pytest.fail if os.environ.get("MECHSYNTH_REQUIRE_BROWSER") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as server:
        yield server


@pytest.fixture
def screen():
    """A test may give its own parameter of this name."""
    return {"viewport": {"width": 1280, "height": 1100}}


@pytest.fixture
def page(browser, screen):
    """A page that fails its test on a console error or on a request beyond this machine."""
    page, complaints = browser.new_page(**screen), []

    def refuse(route):
        complaints.append(route.request.url)
        route.abort()

    page.route(re.compile(r"^(?!file:|http://127\.0\.0\.1:)"), refuse)
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.set_default_timeout(120_000)
    yield page
    seen = list(complaints)
    page.close()
    assert not seen
