"""A bank that is written out reads back as the same bank."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import laplace_lessons as ll
from laplace_lessons.questions.bank import parse_bank, read_bank
from laplace_lessons.questions.formats.markdown import bank_text
from laplace_lessons.questions.generated import generate
from laplace_lessons.questions.markup import to_html
from laplace_lessons.questions.model import Bank, Choice, Question

BANKS = sorted((Path(__file__).resolve().parents[3] / "notebooks/banks").glob("*.md"))

AWKWARD = [
    *("- [x] a box", "1. [ ] a box", "- id: a setting", "- Note: a bullet", "> a quote", "#1"),
    *("a <!-- comment", "`<!--`", r"\$5", r"$\nabla^2 u = \{0\}$", "$$\na = b\n- c\n$$", "C#"),
    *("```\n## code\n- [x] code\n```", "a | b\n--|--\n1 | 2", "*x* & <b>y</b>", "é → ∞", "##x"),
]
passages = st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=3).map("\n\n".join)
sentences = st.lists(st.sampled_from([a for a in AWKWARD if "\n" not in a]), max_size=2).map(
    lambda parts: "\n\n".join(["So", *parts])
)


@pytest.mark.parametrize("path", BANKS, ids=lambda path: path.stem)
def test_each_bank_of_the_course_reads_back_the_same(path):
    bank = read_bank(path)
    assert parse_bank(bank_text(bank)) == bank


@pytest.mark.parametrize("help", ["guided", "steps"])
@pytest.mark.parametrize(
    "problem", [ll.Rectangle("L", "H", right="t(y)"), ll.Disk(1, rim="cos(theta)")], ids=repr
)
def test_generated_questions_read_back_the_same(problem, help):
    bank = generate(problem, help)
    expected = tuple(replace(q, explanation=q.explanation.strip()) for q in bank.questions)
    assert parse_bank(bank_text(bank)) == replace(bank, questions=expected)


def test_a_generated_choice_that_shows_an_equation_and_claims_nothing_gains_no_claim():
    bank = generate(ll.Rectangle(2, 1, top=5, left=ll.Insulated(), right=ll.Convective(2)))
    assert parse_bank(bank_text(bank)) == bank


def test_every_setting_is_written():
    plate = "Rectangle(2, 1, top=x)"
    claims = (Choice("$A = 1$", True, "", "A = 1"), Choice("None", False, "No.", "A = 0"))
    questions = (
        Question("a", "C #", "", claims, "several", "h", "e", plate, ("top",), "A y", ("left",)),
        Question("b", "B", "p", (Choice("x", True),), "formula", after="a", up_to_constant=True),
        Question("c", "C", "p", (Choice("2 ± 1%", True),), "number", label="$u =$", start="1/"),
        Question("d", "D", "p", (), "solution", plate=plate),
    )
    again = parse_bank(bank_text(Bank("Title", questions, "Some words.")))
    assert again == Bank(
        "Title", (replace(questions[0], title=r"C \#"), *questions[1:]), "Some words."
    )


@settings(max_examples=80)
@given(passages, sentences, passages, passages)
def test_text_that_looks_like_structure_stays_text(prompt, text, feedback, hint):
    assume(">" not in text.replace("</b>", "").replace("<b>", ""))  # A choice cannot hold a quote.
    choices = (Choice(text, True, feedback), Choice("No"))
    written = bank_text(Bank("T", (Question("q", "Q", prompt, choices, hint=hint),)))
    bank = parse_bank(written)
    (question,) = bank.questions
    first, second = question.choices
    assert (first.correct, second) == (True, Choice("No"))
    shown = [to_html(t) for t in (question.prompt, first.text, first.feedback, question.hint)]
    assert shown == [to_html(t) for t in (prompt, text, feedback, hint)]
    assert bank_text(bank) == written


def test_a_heading_in_a_passage_does_not_start_a_question():
    choices = (Choice("a", True), Choice("b"))
    bank = Bank("", (Question("q", "Q", "## One\n\nTwo\n---", choices, explanation="### Hint"),))
    (question,) = parse_bank(bank_text(bank)).questions
    assert (question.prompt, question.explanation) == ("#### One\n\nTwo\n ---", "#### Hint")


def test_parameters_are_written_with_their_blanks():
    bank = parse_bank(
        "## Q\n- kind: number\n- parameters: T = 40, 80\n- plate: Rectangle(1, 1, top=@{T})\n"
        "- value: u(0.5, 0.5)\n\nThe top is at @{T}.\n\n- [x] `@{T/4}`"
    )
    assert "The top is at @{T}." in bank_text(bank)
    assert parse_bank(bank_text(bank)) == bank


def test_images_are_embedded_unless_the_text_stays_beside_them(tmp_path):
    (tmp_path / "dot.png").write_bytes(b"dot")
    bank = parse_bank("## Q\n![A dot](dot.png)\n- [x] a\n- [ ] b", folder=tmp_path)
    assert parse_bank(bank_text(bank)) == bank
    assert "![A dot](dot.png)" in bank_text(bank, beside=True)
