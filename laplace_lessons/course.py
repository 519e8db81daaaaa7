"""Where the course's files are, and how a student gets a copy of them."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from laplace_lessons.errors import InputError
from laplace_lessons.questions.answers import FILE_NAME as ANSWERS_FILE

FIRST_LESSON = "00_start_here.ipynb"
DEFAULT_FOLDER = "laplace-course"


@dataclass(frozen=True)
class Copy:
    """What became of each course file, by its path inside the student's folder."""

    added: tuple[Path, ...]
    unchanged: tuple[Path, ...]
    kept: tuple[Path, ...]  # Differs from the course's own, so it is the student's work.


def course_folder() -> Path:
    """The notebooks and banks: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    for folder in (package / "notebooks", package.parent / "notebooks"):
        if folder.is_dir():
            return folder
    raise InputError(f"The notebooks are missing from {package}. Install laplace-lessons again.")


def course_files(source: Path) -> list[Path]:
    """The files under `source`, relative to it, less what Jupyter or a student left there."""
    names = (path.relative_to(source) for path in source.rglob("*") if path.is_file())
    return sorted(name for name in names if not any(map(_is_litter, name.parts)))


def default_folder(source: Path) -> Path:
    """A folder here; or this very folder, so that starting inside a copy does not nest another."""
    here = Path.cwd()
    inside_a_copy = (here / FIRST_LESSON).exists() and not here.samefile(source)
    return here if inside_a_copy else here / DEFAULT_FOLDER


def suggest_bank(name: str | os.PathLike[str]) -> None:
    """Raise InputError if `name` is no file, and a usual place has a bank of that name."""
    given = Path(name)
    with suppress(OSError):  # Whoever reads the file says what else is wrong with it.
        if given.is_file():
            return
        wanted = {given.name.casefold(), f"{given.name.casefold()}.md"}
        nearby = (given.parent, given.parent / "banks", Path("banks"), Path())
        courses = (Path(DEFAULT_FOLDER, "banks"), course_folder() / "banks")
        for folder in (*nearby, *courses):
            for path in sorted(folder.glob("*.[mM][dD]")):
                if path.name.casefold() in wanted and path.is_file():
                    raise InputError(f"There is no file {given}. Did you mean {path}?")


def copy_course(source: Path, folder: Path) -> Copy:
    """Give `folder` each course file that it lacks. Nothing that is there is touched."""
    added, unchanged, kept = [], [], []
    try:
        _make_folder(folder)
        for name in course_files(source):
            content, target = (source / name).read_bytes(), folder / name
            if not os.path.lexists(target):
                _create(target, content)
                added.append(name)
            elif _holds(target, content):
                unchanged.append(name)
            else:
                kept.append(name)
    except OSError as error:
        raise InputError(
            f"Cannot copy the course into {folder}: {error.strerror}. Name a folder that you can "
            "write to, as in: laplace-lessons start my-lessons"
        ) from error
    return Copy(tuple(added), tuple(unchanged), tuple(kept))


def _is_litter(name: str) -> bool:
    return name.startswith(".") or name in ("__pycache__", DEFAULT_FOLDER, ANSWERS_FILE)


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.is_file() and path.read_bytes() == content
    except OSError:
        return False


def _make_folder(folder: Path) -> None:
    for parent in (folder, *folder.parents):
        if os.path.lexists(parent) and not parent.is_dir():
            raise InputError(
                f"The course needs a folder at {parent}, but a file or a broken link is there. "
                "Move it, or name another folder, as in: laplace-lessons start my-lessons"
            )
    folder.mkdir(parents=True, exist_ok=True)


def _create(path: Path, content: bytes) -> None:
    _make_folder(path.parent)
    # Exclusive creation cannot replace a file, or write through a link, that has just appeared.
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()  # Half a notebook would pass for the student's work at the next start.
        raise
