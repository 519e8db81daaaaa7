"""The explorer beside `interact` with `contourf`, and each lesson's cost, in real JupyterLab.

    python benchmarks/widgets.py [--clicks 48] [--moves 1000]

Needs the test extras, Chromium on PATH and Linux, whose /proc gives a kernel's peak memory.
Times are taken in the page, from the mouse press to the frame after the new picture is ready.
"""

import argparse
import json
import re
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

from playwright.sync_api import Locator, sync_playwright

TESTS = Path(__file__).parents[1] / "tests"
sys.path[:0] = [str(TESTS / "support"), str(TESTS / "browser")]

from conftest import BROWSERS, FLAGS, SETTINGS  # noqa: E402
from lab import Lab  # noqa: E402
from serving import serving  # noqa: E402

PLATE = "import laplace_lessons as ll\nplate = ll.Rectangle(3, 2, right=100)\n"
# The peer has the same solver and mesh size, and draws less: no isotherms and no edge chart.
PEER = """import ipywidgets, matplotlib.pyplot as plt, numpy as np
u = ll.solve(plate)
x, y = np.meshgrid(np.linspace(0, 3, 141), np.linspace(0, 2, 141))

@ipywidgets.interact(terms=(1, 50))
def draw(terms=1):
    plt.contourf(x, y, u.partial(terms)(x, y), np.linspace(0, 140, 29), cmap="inferno")
    plt.colorbar()
    plt.show()
"""
CONTENDERS = {
    'explore(show="terms")': 'll.explore(plate, show="terms")',
    "explore, every view": "ll.explore(plate)",
    "interact + contourf": PEER,
}
TURNS = 4
SLIDER = "[data-name=terms] [type=range], .noUi-base"

WATCH = """output => {
    const picture = () => output.querySelector('[data-picture=field] svg, .jp-RenderedImage img');
    const log = (window.benchmark = {pictures: 0, blanks: 0, ready: 0});
    let shown = picture();
    for (const name of ['pointerdown', 'pointerup'])
        document.addEventListener(name, event => (log[name] = event.timeStamp), true);
    const look = () => {
        const now = picture();
        if (!now || now.complete === false) log.blanks++;
        else if (now !== shown) {
            shown = now;
            // A task queued from an animation frame runs once that frame is painted.
            setTimeout(() => {
                log.ready = performance.now();
                log.pictures++;
            });
        }
        requestAnimationFrame(look);
    };
    look();
}"""

MOVES = """async (output, count) => {
    const range = output.querySelector('[data-name=terms] [type=range]');
    const panel = output.querySelector('[data-picture=field]');
    for (let move = 0; move < count; move++) {
        range.value = (Number(range.value) + 1) % 50;
        await new Promise(drawn => {
            const observer = new MutationObserver(() => drawn(observer.disconnect()));
            observer.observe(panel, {childList: true});
            range.dispatchEvent(new Event('input'));
        });
    }
}"""

IN_KERNEL = """async status => {
    const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    const user_expressions = {status};
    const reply = await kernel.requestExecute({code: '', silent: true, user_expressions}).done;
    return reply.content.user_expressions.status.data['text/plain'];
}"""


@contextmanager
def jupyterlab() -> Iterator[Lab]:
    browser = next(filter(None, map(shutil.which, BROWSERS)), None)
    if browser is None:
        sys.exit(f"This needs one of {', '.join(BROWSERS)} on PATH.")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        home = Path(folder)
        files = {"jupyter_server_config.json": {"LabApp": {"expose_app_in_browser": True}}} | {
            f"lab/user-settings/@jupyterlab/{plugin}.jupyterlab-settings": values
            for plugin, values in SETTINGS.items()
        }
        for name, values in files.items():
            (home / "config" / name).parent.mkdir(parents=True, exist_ok=True)
            (home / "config" / name).write_text(json.dumps(values))
        with serving(home, "start", "course", "--no-browser", "--port", "0") as server:
            chromium = playwright.chromium.launch(executable_path=browser, args=FLAGS)
            yield Lab(chromium, server, home / "course")
            chromium.close()


def megabytes(lab: Lab, field: str) -> float:
    status = lab.page.evaluate(IN_KERNEL, "open('/proc/self/status').read()")
    (kilobytes,) = re.findall(rf"{field}:\D+(\d+) kB", status)
    return int(kilobytes) * 1024 / 1e6


def held(lab: Lab) -> str:
    lab.page.evaluate(IN_KERNEL, "__import__('gc').collect()")
    objects = int(lab.page.evaluate(IN_KERNEL, "len(__import__('gc').get_objects())"))
    return f"{megabytes(lab, 'VmRSS'):.1f} MB and {objects:,} Python objects"


def opened(lab: Lab, code: str) -> Locator:
    lab.scratch([PLATE + code], new_page=True)
    lab.set_width(1200, 1400)
    lab.run_all()
    lab.page.wait_for_timeout(1000)
    return lab.output(0)


def respond(lab: Lab, code: str, clicks: int) -> tuple[list[float], float, int]:
    """Each click's wait in ms, the wait after a long drag, and the frames with no picture."""
    output, page = opened(lab, code), lab.page
    output.evaluate(WATCH)
    box = output.locator(SLIDER).bounding_box()
    assert box is not None

    def at(share: float) -> tuple[float, float]:
        return box["x"] + share * box["width"], box["y"] + box["height"] / 2

    waits = []
    for click in range(clicks + 2):
        before = page.evaluate("benchmark.pictures")
        page.mouse.click(*at(0.1 + (0.3 + 0.37 * click) % 0.8))
        page.wait_for_function(f"benchmark.pictures > {before}", polling=50)
        waits.append(page.evaluate("benchmark.ready - benchmark.pointerdown"))
        page.wait_for_timeout(400)
    page.mouse.down()
    for share in (0.05, 0.9, 0.05, 0.9):
        page.mouse.move(*at(share), steps=50)
    page.mouse.up()
    lab.wait_idle()
    page.wait_for_timeout(1500)
    log = page.evaluate("benchmark")
    return waits[2:], max(0, log["ready"] - log["pointerup"]), log["blanks"]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the explorer and the lessons.")
    parser.add_argument("--clicks", type=int, default=48)
    parser.add_argument("--moves", type=int, default=1000)
    options = parser.parse_args()
    with jupyterlab() as lab:
        # The contenders take turns, so that a machine whose speed drifts treats them all alike.
        turns = [
            {name: respond(lab, code, options.clicks // TURNS) for name, code in CONTENDERS.items()}
            for _ in range(TURNS)
        ]
        results = {}
        for name in CONTENDERS:
            each, lags, blank = zip(*(turn[name] for turn in turns), strict=True)
            results[name] = list(chain(*each)), statistics.median(lags), sum(blank)
        peer = statistics.median(results["interact + contourf"][0])
        print("| Widget | Median click | Slowest | Speed-up | After a drag | Blank frames |")
        print("|---|---|---|---|---|---|")
        for name, (waits, lag, blanks) in results.items():
            median = statistics.median(waits)
            cells = f"{median:.0f} ms | {max(waits):.0f} ms | {peer / median:.1f}× | {lag:.0f} ms"
            print(f"| {name} | {cells} | {blanks} |")

        output = opened(lab, "ll.explore(plate)")
        output.evaluate(MOVES, 50)
        before = held(lab)
        output.evaluate(MOVES, options.moves)
        print(f"\nThe kernel over {options.moves} moves: {before}, then {held(lab)}")

        print("\n| Lesson | Run All | Kernel's peak memory |\n|---|---|---|")
        for path in sorted(lab.folder.glob("[0-9]*.ipynb")):
            lab.open(path.name, new_page=True)
            started = time.perf_counter()
            lab.command("notebook:run-all-cells")
            seconds = time.perf_counter() - started
            lab.wait_idle()
            lab.page.wait_for_timeout(1000)  # explorers ask for their formulas once at rest
            failed = " (with errors)" * bool(lab.error_outputs())
            print(f"| {path.stem}{failed} | {seconds:.1f} s | {megabytes(lab, 'VmHWM'):.0f} MB |")


if __name__ == "__main__":
    main()
