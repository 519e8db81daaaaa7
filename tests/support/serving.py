"""Run the real `laplace-lessons` command, apart from the user's own Jupyter settings."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

COMMAND = (sys.executable, "-m", "laplace_lessons")


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen
    address: str  # Exactly as printed.
    log: Path

    @property
    def origin(self) -> str:
        return "http://" + urlsplit(self.address).netloc

    @property
    def token(self) -> str:
        return parse_qs(urlsplit(self.address).query)["token"][0]


def isolated(home: Path) -> dict[str, str]:
    """An environment in which Jupyter and IPython keep everything under `home`."""
    return {
        **{name: value for name, value in os.environ.items() if not name.startswith("JUPYTER")},
        "JUPYTER_CONFIG_DIR": str(home / "config"),
        "JUPYTER_DATA_DIR": str(home / "data"),
        "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
        "IPYTHONDIR": str(home / "ipython"),
    }


@contextmanager
def serving(
    home: Path,
    *words: str,
    command: Sequence[str] = COMMAND,
    env: Mapping[str, str] | None = None,
) -> Iterator[Server]:
    """Run the command in `home`, and yield once it has printed its address."""
    log = home / "server.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*command, *words],
            cwd=home,
            env={**isolated(home), **(env or {})},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        deadline = time.monotonic() + 120
        while not (found := re.search(r"(http://\S+token=\S+)\s", log.read_text())):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{log.read_text()}")
            time.sleep(0.05)
        yield Server(process, found[1], log)
    finally:
        process.terminate()
        try:
            process.wait(30)
        finally:
            process.kill()
