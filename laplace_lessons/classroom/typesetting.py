"""The HTML of a question and of its answer, and the part of the maths font that phones need."""

import html
import io
import logging
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fontTools import subset

from laplace_lessons import figures, formulas
from laplace_lessons.classroom.judging import reading
from laplace_lessons.classroom.room import is_quick
from laplace_lessons.errors import InputError
from laplace_lessons.questions import typed
from laplace_lessons.questions.claims import try_claim
from laplace_lessons.questions.marking import mark
from laplace_lessons.questions.markup import math_html, to_html
from laplace_lessons.questions.model import Answer, Question
from laplace_lessons.questions.plates import read_plate
from laplace_lessons.solver import solve

# Latin, Greek, their italic forms, and the signs that a typed formula can be read as.
_RANGES = ((0x20, 0x7E), (0x391, 0x3C9), (0x1D434, 0x1D467), (0x1D6FC, 0x1D71B))
_SIGNS = "ℎ±·×′″…−∂∇∑∫√∞≠≤≥≈⋅⌊⌋⌈⌉∧∨‾ϕϵ"


def typeset(question: Question) -> dict[str, Any]:
    """`asked` may go to anyone. `answer` and `feedback` give the key away."""
    plate = read_plate(question.plate) if question.plate else None
    offered = () if question.is_typed else question.choices
    asked = {
        "kind": question.kind,
        "title": to_html(question.title, inline=True),
        "prompt": to_html(question.prompt),
        "plate": figures.plate_svg(plate, question.marked) if plate else "",
        "choices": ["" if is_quick(question) else to_html(c.text, inline=True) for c in offered],
        "label": to_html(question.label or "Your answer", inline=True),
        "start": question.start,
    }
    keys = [question.choices[index] for index in question.key]
    answer = {
        "formula": _typed_key(question) if question.is_typed else "",
        "why": "".join(
            to_html(choice.feedback) for choice in keys[: 1 if question.is_typed else None]
        ),
        "explanation": to_html(question.explanation),
    }
    return {"asked": asked, "answer": answer, "feedback": [to_html(c.feedback) for c in offered]}


def _typed_key(question: Question) -> str:
    if not question.key:
        try:
            tex = formulas.to_tex(solve(read_plate(question.plate)).formula)
        except InputError:  # A plate with no formula of ours can still check a student's.
            return ""
    elif question.kind == "number":
        return f"{typed.read_number_key(question.choices[question.key[0]].text)[0]:.6g}"
    else:
        statements = typed.read_statements(question.choices[question.key[0]].text)
        tex = r",\quad ".join(statement.tex for statement in statements)
    return math_html(rf"\displaystyle {tex}")


def read_back(question: Question, text: str) -> dict[str, Any]:
    """How a text is read, for its writer alone. It tells nothing of whether it is right."""
    try:
        statements = reading(question, text)
        if question.kind == "number":
            typed.number_in(statements[0].right)
    except InputError as error:
        return {"fault": str(error).partition("\n")[0]}
    return {
        "html": math_html(r",\quad ".join(statement.tex for statement in statements), display=True),
        "notes": [note for statement in statements for note in statement.notes],
    }


def picture(question: Question, answer: Answer) -> str:
    """A typed solution, or one choice's claim, going wrong on the plate."""
    found = (
        mark(question, answer).verdict
        if isinstance(answer, str)
        else try_claim(question, question.choices[answer[0]])
    )
    if found is None or not found.failed:
        return ""
    stated = read_plate(question.plate)
    caption = html.escape(f"Drawn with examples in place of {', '.join(stated.unset)}.")
    draw = figures.diagnosis_svg if question.is_typed else figures.failure_svg
    svg = draw(found.plate, found.field, found.failed, stated)
    return svg + f'<figcaption class="ll-muted">{caption}</figcaption>' * bool(stated.unset)


def small_font(characters: str) -> bytes:
    """STIX Two Math with these characters and the usual ones. Whole, it is 1.5 MB a phone."""
    spec = find_spec("ziamath")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("ziamath, which holds the maths font, is not installed")
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    options = subset.Options(flavor="woff", hinting=False, layout_features=["ssty", "dtls", "flac"])
    font = subset.load_font(
        Path(spec.origin).with_name("fonts") / "STIXTwoMath-Regular.ttf", options
    )
    cutter = subset.Subsetter(options)
    usual = [point for first, last in _RANGES for point in range(first, last + 1)]
    cutter.populate(unicodes=usual, text=_SIGNS + characters)
    cutter.subset(font)
    file = io.BytesIO()
    subset.save_font(font, file, options)
    return file.getvalue()
