"""Photograph a question in real JupyterLab, for the README.

    python scripts/screenshot.py

Needs Chromium on PATH, and writes docs/images/quiz.png.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests/support"))

from lab import Lab  # noqa: E402
from serving import serving  # noqa: E402

PICTURE = ROOT / "docs/images/quiz.png"
CONFIG = {"LabApp": {"expose_app_in_browser": True}}  # Lab drives the page through the app.
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def photograph(lab: Lab) -> None:
    """Question 3 of the first lesson, just after a wrong answer."""
    page = lab.open("01_one_hot_edge.ipynb")
    lab.run_all()
    lab.set_width(1060, 1200)
    card = page.locator('[data-question="left-edge"]')
    card.scroll_into_view_if_needed()
    card.get_by_role("button", name="Open it now").click()
    card.get_by_role("radio").first.check()
    card.get_by_role("button", name="Check").click()
    expect(card.locator(".ll-evidence svg")).to_be_visible(timeout=30_000)
    lab.assert_clean()
    page.mouse.move(0, 0)
    PICTURE.parent.mkdir(exist_ok=True)
    card.screenshot(path=PICTURE)


def main() -> None:
    chromium = shutil.which("chromium") or sys.exit("Chromium is not on PATH.")
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        home = Path(scratch)
        (home / "config").mkdir()
        (home / "config/jupyter_server_config.json").write_text(json.dumps(CONFIG))
        with serving(home, "start", "course", "--no-browser", "--port", "0") as server:
            browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
            photograph(Lab(browser, server, home / "course"))
    print(f"Wrote {PICTURE.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
