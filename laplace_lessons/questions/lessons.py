"""Which questions each notebook in a folder asks, found by reading its code and not running it."""

import ast
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from laplace_lessons.errors import InputError
from laplace_lessons.questions.bank import parse_bank, read_bank
from laplace_lessons.questions.model import Bank, Question


@dataclass(frozen=True)
class Asked:
    """A question, and the heading that it comes under."""

    question: Question
    heading: str


@dataclass(frozen=True)
class Lesson:
    """`faults` say why any of its questions are missing."""

    file: str
    title: str
    asked: tuple[Asked, ...]
    has_practice: bool = False
    faults: tuple[str, ...] = ()


def lessons_in(folder: Path) -> list[Lesson]:
    """The notebooks that ask something, in order of name. A mere copy of one is left out."""
    found: dict[object, Lesson] = {}
    for path in sorted(folder.glob("[!.]*.ipynb"), key=lambda path: path.stem.casefold()):
        try:
            lesson = read_lesson(path)
        except InputError:
            continue  # Jupyter could not open it either.
        if lesson.asked or lesson.has_practice or lesson.faults:
            found.setdefault((lesson.asked, lesson.has_practice, lesson.faults), lesson)
    return list(found.values())


def _cells(path: Path) -> list[tuple[str, str]]:
    try:
        cells = json.loads(path.read_bytes())["cells"]
        return [(cell["cell_type"], "".join(cell["source"])) for cell in cells]
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (KeyError, RecursionError, TypeError, ValueError):
        raise InputError(f"{path} is damaged, or is not a notebook.") from None


def read_lesson(path: Path) -> Lesson:
    title = heading = ""
    names: dict[str, str] = {}
    asked: dict[Question, Asked] = {}
    faults, has_practice = [], False
    for kind, source in _cells(path):
        if kind == "markdown":
            for heading in re.findall(r"^#+ +(.*\S)", source, re.MULTILINE):
                title = title or heading
        elif kind == "code":
            calls = list(_calls(source, names))
            has_practice |= any(name == "practice" for name, _ in calls)
            try:
                for question in _questions(source, calls, path):
                    asked.setdefault(question, Asked(question, heading))
            except InputError as error:
                faults.append(str(error))
    unique = tuple(dict.fromkeys(faults))
    return Lesson(path.name, title or path.stem, tuple(asked.values()), has_practice, unique)


def _questions(
    source: str, calls: list[tuple[str, list[str | None]]], notebook: Path
) -> Iterator[Question]:
    first, _, rest = source.lstrip().partition("\n")
    if first.split()[:1] == ["%%quiz"]:
        yield from parse_bank(rest, notebook.name, notebook.parent).questions
    for name, arguments in calls:
        if name == "quiz" and arguments and arguments[0]:
            bank = _bank(notebook.parent / arguments[0])
            ids = arguments[1:]
            yield from (bank.question(id) for id in ids if id) if ids else bank.questions


def _calls(source: str, names: dict[str, str]) -> Iterator[tuple[str, list[str | None]]]:
    """Each call's name, and those of its arguments that are plain text or a name for some."""

    def text(node: ast.expr) -> str | None:
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            return node.value
        return names.get(node.id) if isinstance(node, ast.Name) else None

    try:
        statements = ast.parse(re.sub(r"(?m)^%(?!%).*|^!.*", "", source)).body
    except (SyntaxError, ValueError):
        return
    for statement in statements:
        for node in ast.walk(statement):
            if isinstance(node, ast.Call):
                name = getattr(node.func, "attr", None) or getattr(node.func, "id", "")
                yield str(name), [text(argument) for argument in node.args]
        match statement:
            case ast.Assign([ast.Name(name)], value):
                names[name] = text(value) or ""


def _bank(path: Path) -> Bank:
    return _bank_as_of(path, path.stat().st_mtime_ns) if path.is_file() else read_bank(path)


@lru_cache(maxsize=64)
def _bank_as_of(path: Path, _modified: int) -> Bank:
    return read_bank(path)
