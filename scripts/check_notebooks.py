"""Run every notebook under nbval, in a copy of the folder so that nothing is written to it.

    python scripts/check_notebooks.py [FOLDER]

Cells tagged nbval-check-output must print what they have saved. The rest must only run.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from laplace_lessons.questions.answers import FILE_NAME

COURSE = Path(__file__).resolve().parents[1] / "notebooks"
# Digits past the tenth decimal place depend on the processor and its linear algebra library.
ROUND_OFF = "[round-off]\nregex: (\\d\\.\\d{10})\\d+\nreplace: \\1\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=COURSE, metavar="FOLDER")
    folder = parser.parse_args().folder
    if not folder.is_dir():
        parser.error(f"{folder} is not a folder")
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(
            folder, Path(scratch, "notebooks"), ignore=shutil.ignore_patterns(FILE_NAME)
        )
        Path(scratch, "round-off.cfg").write_text(ROUND_OFF)
        shutil.copy(Path(__file__).with_name("nbval_kernels.py"), Path(scratch, "conftest.py"))
        options = [
            "--tb=short",
            "--nbval-lax",
            "--nbval-current-env",
            "--nbval-cell-timeout=300",
            "--nbval-sanitize-with=round-off.cfg",
            "--numprocesses=2",
            "--dist=loadfile",  # A notebook's cells share one kernel.
        ]
        return subprocess.call([sys.executable, "-m", "pytest", *options, "notebooks"], cwd=scratch)


if __name__ == "__main__":
    sys.exit(main())
