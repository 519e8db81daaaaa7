"""Questions written in a cell, each student's own variant, and saving a quiz as a bank."""

import subprocess
import sys
from pathlib import Path

import pytest

import laplace_lessons as ll
from laplace_lessons.questions.bank import read_bank
from laplace_lessons.widgets.magic import quiz_cell

SOUND = "## Q\nIs $\\nabla^2 x = 0$?\n- [x] yes\n- [ ] no\n"
VARIED = (
    "## Q\n- kind: number\n- parameters: a = 1..999; b = 1..999\n@{a} + @{b}?\n- [x] @{a + b}\n"
)


@pytest.mark.parametrize("first", ["import laplace_lessons as ll", "%load_ext laplace_lessons"])
def test_the_magic_is_there_at_once_and_loads_nothing_heavy_until_it_is_used(first):
    script = f"""
import sys
from IPython import InteractiveShell
shell = InteractiveShell.instance()
shell.run_cell({first!r}).raise_error()
assert not {{"sympy", "matplotlib", "numpy"}} & set(sys.modules)
print(shell.run_cell_magic("quiz", "", {SOUND!r}).questions[0].prompt)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed == "Is $\\nabla^2 x = 0$?\n"


def test_every_fault_in_a_cell_is_shown_as_text_with_the_editors_line():
    shown = quiz_cell("", "## Q\n$\\sine <b>$\n- [ ] a\n- [ ] b")
    assert [message[:20] for message in shown.messages] == [
        "Line 2: this questio",
        "Line 3: the formula ",
    ]
    assert "&lt;b&gt;" in shown._repr_html_()


def test_a_student_keeps_their_numbers_and_another_student_has_others(monkeypatch):
    seen = []
    for folder in map(Path.cwd().joinpath, ("a", "a", "b", "c")):
        folder.mkdir(exist_ok=True)
        monkeypatch.chdir(folder)
        seen.append(quiz_cell("", VARIED).questions[0].prompt)
    assert seen[0] == seen[1]
    assert len(set(seen)) > 1


def test_generated_questions_are_saved_edited_and_read_back():
    made = ll.quiz(ll.Annulus(1, 2, inner=100))
    made.save("banks/mine.md")
    assert read_bank("banks/mine.md").questions == made.questions
    path = Path("banks/mine.md")
    path.write_text(path.read_text("utf-8").replace("### Hint\n", "### Hint\nMine. "), "utf-8")
    assert ll.quiz(path).questions[0].hint.startswith("Mine. ")
    with pytest.raises(ll.InputError, match="overwrite=True"):
        made.save(path)
    assert "Mine. " in path.read_text("utf-8")
    last = made.questions[-1]
    ll.quiz(last).save(path, overwrite=True)
    assert [(q.id, q.after) for q in read_bank(path).questions] == [(last.id, "")]


def test_a_saved_quiz_keeps_its_parameters_and_its_images():
    Path("dot.svg").write_text("<svg/>")
    made = quiz_cell("", VARIED.replace("?", "? ![A dot](dot.svg)"))
    made.save("beside.md")
    made.save("far/away.md")
    assert "@{a} + @{b}? ![A dot](dot.svg)" in Path("beside.md").read_text()
    assert ll.quiz("far/away.md").questions == made.questions
    assert ll.quiz("beside.md", seed=1).questions != ll.quiz("beside.md", seed=2).questions
