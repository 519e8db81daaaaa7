"""The lessons ask the clicker sequence in order, and what their prose says is so."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest

import laplace_lessons as ll
from laplace_lessons.questions.bank import read_bank

COURSE = Path(__file__).parents[2] / "notebooks"
LESSONS = ["00_start_here", "01_one_hot_edge", "02_superposition"]


def cells(lesson, kind):
    notebook = nbformat.read(COURSE / f"{lesson}.ipynb", as_version=4)
    return [cell.source for cell in notebook.cells if cell.cell_type == kind]


def bank_of(lesson):
    return read_bank(COURSE / f"banks/{lesson[3:]}.md")


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_asks_its_whole_bank_in_order(lesson):
    calls = re.findall(r"ll\.quiz\([^,]+, (.*)\)", "\n".join(cells(lesson, "code")))
    asked = re.findall(r'"([^"]+)"', " ".join(calls))
    assert asked == [question.id for question in bank_of(lesson).questions]


def test_the_eight_clicker_questions_come_in_order_with_their_keys_and_edges():
    questions = [question for lesson in LESSONS for question in bank_of(lesson).questions]
    numbered = [question for question in questions if re.match(r"Question \d\.", question.title)]
    assert [question.title[9] for question in numbered] == list("12345678")
    expected = [
        ("$Y(y)$", "top"),
        ("Something else", "bottom"),
        ("$A_n = -B_n$", "left"),
        ("sum over $n$", "right"),
        ("None of these", "right"),
        ("Swap $x$ with $y$, and $L$ with $H$", "top"),
        ("$L - x$ for $x$", "left"),
        ("Yes", "top"),
    ]
    for question, (key, edge) in zip(numbered, expected, strict=True):
        (index,) = question.key
        assert key in question.choices[index].text
        assert edge in question.marked


@pytest.mark.parametrize("lesson", LESSONS)
def test_code_cells_are_short_and_links_lead_to_lessons_that_exist(lesson):
    for source in cells(lesson, "code"):
        assert len([line for line in source.splitlines() if line]) <= 3
    links = re.findall(r"\]\(([^)]+)\)", "\n".join(cells(lesson, "markdown")))
    assert links
    assert [link for link in links if not (COURSE / link).is_file()] == []


def test_the_numbers_in_the_prose_are_the_plates_own():
    right = ll.solve(ll.Rectangle(3, 2, right=100))
    walk = right([3, 2.5, 2, 1.5, 1, 0.5], 1)
    assert 11.9 < walk[3] < 12
    assert np.all(walk[2:] < walk[1:-1] / 2)
    assert round(float(ll.solve(ll.Rectangle(3, 2, top=100))(1.5, 1))) == 38
    assert round(right.partial(50)(3, np.linspace(0, 0.1, 2001)).max()) == 118
    four = ll.solve(ll.Rectangle(3, 2, left="50 y", right=100, bottom=60, top="80 sin(pi x/3)"))
    share = {name: part(1.5, 1) for name, part in four.parts.items()}
    assert min(share["top"], share["bottom"]) > share["right"]


@pytest.mark.parametrize("path", sorted(COURSE.glob("0*.ipynb")), ids=lambda path: path.stem)
def test_no_solution_is_on_show_before_its_cell_is_run(path):
    for cell in nbformat.read(path, as_version=4).cells:
        if any("text/latex" in output.get("data", ()) for output in cell.get("outputs", ())):
            assert cell.metadata.get("jupyter", {}).get("outputs_hidden"), cell.source
