"""Pin the newest versions of all that the course needs in binder/requirements.txt.

    python scripts/pin_binder.py

Run it on Linux, with the Python that binder/runtime.txt names.
"""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
# Binder's image comes with Notebook, which works only with its own release of JupyterLab.
ALSO = ["notebook"]


def main() -> None:
    runtime = (ROOT / "binder/runtime.txt").read_text().strip()
    if sys.platform != "linux" or runtime != "python-{}.{}".format(*sys.version_info):
        sys.exit(f"Run this with {runtime} on Linux, since the pins depend on both.")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    resolve = [sys.executable, "-m", "pip", "install", "--dry-run", "--ignore-installed", "-q"]
    report = subprocess.check_output([*resolve, "--report=-", *project["dependencies"], *ALSO])
    found = [package["metadata"] for package in json.loads(report)["install"]]
    pins = sorted((canonicalize_name(package["name"]), package["version"]) for package in found)
    lines = ["# Written by scripts/pin_binder.py.", *("==".join(pin) for pin in pins)]
    (ROOT / "binder/requirements.txt").write_text("\n".join(lines) + "\n")
    print(f"Pinned {len(pins)} packages. Now run scripts/replay_binder.sh.")


if __name__ == "__main__":
    main()
