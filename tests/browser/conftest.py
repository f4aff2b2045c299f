"""Chromium against a live server whose jobs run on real background threads."""

import os
import shutil
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.test import Client
from playwright.sync_api import expect, sync_playwright

from noiseapp.jobs.runner import Runner
from noiseapp.projects.services import create_project
from tests.browser.gate import serving
from tests.browser.workbench import Workbench

LAPTOP = {"width": 1366, "height": 768}
PATIENCE_MS = 90_000
CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
# A test is quicker than any person, and would otherwise use a form before the page's modules have run.
HIDE_UNTIL_READY = """
const hiding = new CSSStyleSheet();
hiding.replaceSync("html { visibility: hidden }");
document.adoptedStyleSheets = [hiding];
addEventListener("DOMContentLoaded", () => (document.adoptedStyleSheets = []));
"""
expect.set_options(timeout=PATIENCE_MS)


def pytest_itemcollected(item):
    item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="module")
def browser():
    executable = os.environ.get("NOISEAPP_CHROMIUM") or next(
        filter(None, map(shutil.which, CHROMIUM_NAMES)), None
    )
    with pytest.MonkeyPatch.context() as patch:
        # Playwright's event loop makes Django take this thread for asynchronous code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        with sync_playwright() as playwright:
            chromium = playwright.chromium.launch(executable_path=executable, args=["--disable-quic"])
            yield chromium
            chromium.close()


@pytest.fixture
def new_page(browser, live_server, transactional_db):
    """Call it for a page, signed in as `user` if given. Script errors and outside requests fail the test."""
    contexts, faults = [], []

    def note_policy_violation(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    def open_page(user=None):
        context = browser.new_context(base_url=live_server.url, viewport=LAPTOP, locale="de-DE")
        context.set_default_timeout(PATIENCE_MS)
        context.route(lambda url: urlsplit(url).hostname not in ("localhost", "127.0.0.1", None), refuse)
        context.add_init_script(HIDE_UNTIL_READY)
        contexts.append(context)
        if user is not None:
            client = Client()
            client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
            name = settings.SESSION_COOKIE_NAME
            context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": live_server.url}])
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", note_policy_violation)
        return page

    runner = Runner()
    runner.start()
    with serving(live_server):
        yield open_page
        for context in contexts:
            context.close()
    runner.stop()
    assert faults == []


@pytest.fixture
def page(new_page, planner):
    return new_page(planner)


@pytest.fixture
def open_bench(page, organisation, planner):
    """Call it with a document to have it open in the planner's workbench."""

    def open_document(document):
        return Workbench(page, create_project(organisation=organisation, user=planner, document=document))

    return open_document
