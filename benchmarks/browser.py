"""Serve a site with `vspmon app` and drive it in headless Chromium, for the browser tests and `pages.py`."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

CHROMIUM_VARIABLE = "VSPMON_CHROMIUM"
PATIENCE = 120  # s, for a machine that is busy

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_OFFLINE = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
_DRAWN = """title =>
    document.querySelector('h1.vsp-title')?.textContent.startsWith(title)
    && document.querySelector('[data-testid=stApp]').dataset.testScriptState == 'notRunning'
    && !document.querySelector('[data-testid=stSkeleton], [data-stale=true]')
    && [...document.querySelectorAll('.stPlotlyChart')].every(chart => chart.querySelector('.trace, .hm'))
    || document.querySelector('[data-testid=stException]')"""


def find_chromium() -> str | None:
    return os.environ.get(CHROMIUM_VARIABLE) or next(filter(None, map(shutil.which, _NAMES)), None)


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as tool, tool.chromium.launch(executable_path=find_chromium(), args=_OFFLINE) as browser:
        yield browser


@contextlib.contextmanager
def served(site: Path, *options: str) -> Iterator[tuple[str, int]]:
    """The app's address and process id, while it runs."""
    with socket.create_server(("127.0.0.1", 0)) as trial:
        port = trial.getsockname()[1]
    command = [sys.executable, "-m", "ingest.cli", "app", "--site", str(site), "--port", str(port), *options]
    with subprocess.Popen(command, cwd=Path(__file__).parents[1], stdout=subprocess.DEVNULL) as server:
        try:
            deadline = time.monotonic() + PATIENCE
            while not _listens(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError("the app did not start")
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}", server.pid
        finally:
            server.kill()


def _listens(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def open_tab(browser: Browser) -> Page:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.set_default_timeout(PATIENCE * 1000)
    return page


def wait_until_drawn(page: Page, title: str = "") -> None:
    """Until the page with this title has run and all its figures are drawn. An exception on it is raised here."""
    page.wait_for_function(_DRAWN, arg=title, polling=20)
    if shown := page.get_by_test_id("stException").all_inner_texts():
        raise RuntimeError(shown[0])


def turn_to(page: Page, title: str) -> None:
    page.get_by_test_id("stSidebarNav").get_by_text(title, exact=True).click()
    wait_until_drawn(page, title)
