"""Point to the bank that was meant, when its folder or its ending was left out."""

import os
from contextlib import suppress
from pathlib import Path

from laplace_lessons import course
from laplace_lessons.errors import InputError


def suggest_bank(name: str | os.PathLike[str]) -> None:
    """Raise InputError if `name` is no file, and a usual place has a bank of that name."""
    given = Path(name)
    with suppress(OSError):  # Whoever reads the file says what else is wrong with it.
        if given.is_file():
            return
        wanted = {given.name.casefold(), f"{given.name.casefold()}.md"}
        nearby = (given.parent, given.parent / "banks", Path("banks"), Path())
        courses = (Path(course.DEFAULT_FOLDER, "banks"), course.course_folder() / "banks")
        for folder in (*nearby, *courses):
            for path in sorted(folder.glob("*.[mM][dD]")):
                if path.name.casefold() in wanted and path.is_file():
                    raise InputError(f"There is no file {given}. Did you mean {path}?")
