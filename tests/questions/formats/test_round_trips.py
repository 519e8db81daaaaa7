"""Text, keys and feedback come back from GIFT and from jupyterquiz."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from laplace_lessons.questions.bank import parse_bank, read_bank
from laplace_lessons.questions.formats.gift_reader import read_gift
from laplace_lessons.questions.formats.gift_writer import gift_text
from laplace_lessons.questions.formats.jupyterquiz import jupyterquiz_text, read_jupyterquiz
from laplace_lessons.questions.markup import to_html
from laplace_lessons.questions.typed import read_number_key

BANKS = sorted((Path(__file__).resolve().parents[3] / "notebooks/banks").glob("*.md"))
both_ways = pytest.mark.parametrize(
    ("write", "read"),
    [(gift_text, read_gift), (jupyterquiz_text, read_jupyterquiz)],
    ids=["gift", "json"],
)
AWKWARD = [
    *(r"$\nabla^2 u = \frac{a}{b}$", r"$\{x : x<1\} \neq \nu$", r"$$a \\ b~c$$", "$[a](b)$", "a"),
    *(r"\$5", "{a}", "=", "~b", "#1", "::", "%50%", "[html]", "->", "//", "T", "a_b", "2 * 3", "é"),
    *("**bold**", "*it*", r"`\n $x$ <b>`", "&amp;lt;", r"C:\\new", r"\*not\*", "x<sub>1</sub>"),
    *("[link](https://example.org/?a=1)", "![dot](data:image/png;base64,AAAA)", r"\\(", "$a$$b$"),
]
texts = st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=5).map(" ".join)


def shown(text):
    return re.sub(r"\s+", " ", re.sub(r">\s*\n\s*<", "><", to_html(text)))


def assert_same(question, again):
    for name in ("title", "prompt", "hint", "label"):
        assert shown(getattr(again, name)) == shown(getattr(question, name))
    for name in ("kind", "key", "plate", "marked", "up_to_constant"):
        assert getattr(again, name) == getattr(question, name)
    for choice, back in zip(question.choices, again.choices, strict=True):
        assert shown(back.feedback) == shown(choice.feedback)
        if question.kind == "number":
            assert read_number_key(back.text) == pytest.approx(read_number_key(choice.text), 1e-11)
        else:
            assert shown(back.text) == shown(choice.text)


@both_ways
@pytest.mark.parametrize("path", BANKS, ids=lambda path: path.stem)
def test_each_bank_of_the_course_comes_back_or_its_losses_are_listed(path, write, read):
    bank = read_bank(path)
    text, losses = write(bank, lambda question: "<img>")
    again = {question.id: question for question in read(text, "again")[0].questions}
    for question in bank.questions:
        listed = [loss for loss in losses if loss.where.endswith(f"({question.id})")]
        assert (question.id not in again) == any(loss.left_out for loss in listed)
        if question.id in again:
            assert_same(question, again[question.id])
            if not any("explanation is dropped" in loss.what for loss in listed):
                assert shown(again[question.id].explanation) == shown(question.explanation)


@both_ways
@settings(max_examples=30)
@given(texts, texts, texts)
def test_awkward_text_comes_back(write, read, prompt, choice, feedback):
    bank = parse_bank(
        f"## On {choice}.\n- id: q\n\nSo {prompt}\n\n1. {feedback}\n2. b\n\n"
        f"- [x] {choice}\n  > {feedback}\n  >\n  > {prompt}\n- [ ] {prompt}\n"
    )
    (again,) = read(write(bank, lambda question: "")[0], "again")[0].questions
    assert_same(bank.questions[0], again)


@both_ways
def test_ordinary_text_comes_back_letter_for_letter(write, read):
    bank = parse_bank(
        "## Why $u_{xx}$?\nIs $\\nabla^2 u = 0$ *here*, for 50% (or a_b)?\n\n"
        "$$u = \\frac{x}{L}$$\n\n"
        "- [x] Yes: $x < 1$ & more\n  > **So** it is.\n- [ ] No\n"
        "### Hint\nLook.\n### Explanation\nSo."
    )
    assert read(write(bank, lambda question: "")[0], "again")[0].questions == bank.questions
