"""Headless Chromium from PATH, kept off the network."""

import contextlib
import math
import shutil

import pytest

_FLAGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@contextlib.contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("no chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS)
        with contextlib.closing(browser):
            yield browser


def sees(page, selector, text):
    page.locator(selector, has_text=text).first.wait_for()


def place(page, selector):
    """Bearing on the screen in degrees, and distance from the centre as a share of the range."""
    x, y = map(float, page.get_attribute(selector, "transform").removeprefix("translate(").rstrip(")").split())
    return math.degrees(math.atan2(x, -y)) % 360, math.hypot(x, y) / float(page.get_attribute(".sea", "r"))
