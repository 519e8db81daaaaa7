"""Run notebooks and save them as they are committed.

    python scripts/refresh_notebooks.py [NOTEBOOK ...]

With no names, refreshes the whole course. Widget state goes and each widget's static form stays,
so that a reader on GitHub can follow. Cells that print a result are tagged for nbval to compare.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from laplace_lessons.authoring.kernels import kernel_manager
from laplace_lessons.questions.answers import FILE_NAME

COURSE = Path(__file__).resolve().parents[1] / "notebooks"
CHECK = "nbval-check-output"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
STATIC_FORMS = {"text/markdown", "text/html", "image/png", "image/svg+xml"}
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def execute(path: Path) -> NotebookNode:
    """Run a notebook with this Python, in a copy of its folder so that it leaves nothing behind."""
    notebook = nbformat.read(path, as_version=4)
    root = COURSE if path.is_relative_to(COURSE) else path.parent
    with tempfile.TemporaryDirectory() as scratch, kernel_manager() as manager:
        # Without the author's own answers, each widget is as a new student finds it.
        shutil.copytree(root, scratch, dirs_exist_ok=True, ignore=shutil.ignore_patterns(FILE_NAME))
        client = NotebookClient(
            notebook,
            km=manager,
            timeout=300,
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
        )
        client.execute(cwd=str(scratch / path.parent.relative_to(root)), cleanup_kc=True)
    return notebook


def tidy(notebook: NotebookNode) -> None:
    """Take out all that belongs to one run or one machine, and tag the printed results."""
    notebook.metadata.pop("widgets", None)
    notebook.metadata.update(METADATA)
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        widgets = [output for output in cell.outputs if WIDGET_VIEW in output.get("data", {})]
        for widget in widgets:
            widget.data = {kind: form for kind, form in widget.data.items() if kind in STATIC_FORMS}
            if not widget.data:
                raise ValueError(f"This cell's widget has no static form:\n{cell.source}")
        if any(output.get("name") == "stderr" for output in cell.outputs):
            raise ValueError(f"This cell prints a warning:\n{cell.source}")
        tags = [tag for tag in cell.metadata.pop("tags", []) if tag != CHECK]
        if any(map(is_printed, cell.outputs)):
            if widgets:
                raise ValueError(f"Print the result and show the widget apart:\n{cell.source}")
            tags.append(CHECK)
        if tags:
            cell.metadata.tags = tags


def is_printed(output: NotebookNode) -> bool:
    """Whether an output is text or a formula, as opposed to a picture or a widget's static form."""
    kinds = set(output.get("data", ()))
    is_picture = any(kind.startswith("image/") for kind in kinds)
    return output.output_type == "stream" or ("text/plain" in kinds and not is_picture)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK")
    for path in parser.parse_args().notebooks or sorted(COURSE.rglob("[!.]*.ipynb")):
        if ".ipynb_checkpoints" in path.parts:
            continue
        try:
            notebook = execute(path.resolve())
            tidy(notebook)
        except (CellExecutionError, OSError, ValueError) as error:
            sys.exit(f"{path} was left as it is. {error}")
        with path.open("w", encoding="utf-8", newline="\n") as file:
            nbformat.write(notebook, file)
        print(f"Refreshed {path}")


if __name__ == "__main__":
    main()
