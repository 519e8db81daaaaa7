"""Parameters: each student's own numbers, put in without changing what a formula means."""

import math
from random import Random

import pytest

from laplace_lessons.errors import InputError
from laplace_lessons.formulas import evaluate, parse
from laplace_lessons.questions.bank import parse_bank
from laplace_lessons.questions.formats.markdown import bank_text
from laplace_lessons.questions.marking import mark
from laplace_lessons.questions.markup import formulas_in
from laplace_lessons.questions.variants import variant

SQUARE = r"""## A square of side @{a}
- id: centre
- kind: number
- parameters: `a = 2, 4, 6; hot = 40..200 step 20`
- plate: `Rectangle(@{a}, @{a}, top=@{hot})`

The top is at @{hot}°. Is the centre at $\frac{@{hot}}{4}$?

- [x] `@{hot/4}`
  > A quarter of @{hot}.

### Hint
Turn the @{a} by @{a} plate.
"""
CHOICES = "\n\n- [ ] no\n- [x] yes\n"


def question(text):
    return parse_bank(text).questions[0]


def prompt(parameters, text, plate="none"):
    return question(f"## Q\n- parameters: {parameters}\n- plate: {plate}\n\n{text}{CHOICES}").prompt


def values(asked):
    return {name: float(v) for name, v in (pair.split(" = ") for pair in asked.variant.split(", "))}


def test_a_bank_is_read_with_the_first_values_filled_in():
    asked = question(SQUARE)
    assert asked.title == "A square of side 2"
    assert asked.prompt == r"The top is at 40°. Is the centre at $\frac{40}{4}$?"
    assert (asked.plate, asked.hint) == ("Rectangle(2, 2, top=40)", "Turn the 2 by 2 plate.")
    assert (asked.choices[0].text, asked.choices[0].feedback) == ("10", "A quarter of 40.")
    assert asked.variant == "a = 2, hot = 40"


def test_every_variant_is_marked_by_its_own_numbers():
    variants = {variant(question(SQUARE), seed) for seed in range(300)}
    assert {tuple(values(each).values()) for each in variants} == {
        (a, hot) for a in (2, 4, 6) for hot in range(40, 201, 20)
    }
    for each in variants:
        assert "@{" not in repr(each)
        assert mark(each, str(values(each)["hot"] / 4)).correct
        assert not mark(each, str(values(each)["hot"] / 4 + 5)).correct


def test_a_seed_picks_by_the_one_generator_that_python_never_changes():
    draw = Random("7/a,hot").random
    expected = {"a": (2, 4, 6)[int(draw() * 3)], "hot": 40 + 20 * int(draw() * 9)}
    assert values(variant(question(SQUARE), 7)) == expected
    assert values(variant(variant(question(SQUARE), 1), 7)) == expected


def test_a_question_with_no_parameters_is_its_own_variant():
    asked = question(f"## Q{CHOICES}")
    assert variant(asked, 3) is asked


def test_questions_under_the_banks_parameters_share_their_values():
    text = f"# T\n- parameters: W = 1..50\n- plate: Disk(@{{W}})\n## A{CHOICES}## B{CHOICES}"
    plates = [[variant(q, seed).plate for seed in range(8)] for q in parse_bank(text).questions]
    assert plates[0] == plates[1]
    assert len(set(plates[0])) > 4


def test_conditions_hold_in_every_variant_and_guard_a_division():
    lines = "- parameters: W = 2, 3, 4; H = 2, 3, 4\n- parameters: W != H; c = 2/(W - H)"
    asked = question(f"## Q\n{lines}\n\n@{{c}}{CHOICES}")
    for each in (asked, *(variant(asked, seed) for seed in range(40))):
        found = values(each)
        assert found["c"] == 2 / (found["W"] - found["H"])


@pytest.mark.parametrize("value", ["3", "12", "-2", "0.25", "1/3", "-2/3", "pi/3", "1 + sqrt(2)"])
@pytest.mark.parametrize(
    "formula",
    ["x - @", "2 @ x", "2@", "@^2", "x^@", "@ @", "x @", "@x", "1/@", "-@^2", "@ 2", "sin(@ x)"],
)
def test_a_formula_means_the_same_with_the_value_as_with_its_name(formula, value):
    numbers = {"a": float(evaluate(parse(value), {})), "x": 0.7}
    expected = float(evaluate(parse(formula.replace("@", " a ")), numbers))
    blanks = formula.replace("@", "@{a}")
    typed, tex = prompt(f"a = {value}", f"`{blanks}`"), prompt(f"a = {value}", f"${blanks}$")
    for text in (typed.strip("`"), next(formulas_in(tex)).tex):
        assert float(evaluate(parse(text), numbers)) == pytest.approx(expected), text


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("@{T/8} @{T/3:1} @{T/8:0} @{-T/10^6:2}", "12.5 33.3 13 0.00"),
        ("@{T/3} and $@{T/3}$", r"$\frac{100}{3}$ and $\frac{100}{3}$"),
        ("@{sin(T)} @{T^3} @{1/T^3} @{2T}", "-0.5064 1000000 0.000001 200"),
        (r"$x^@{T} = @{-T}^\circ$", r"$x^{100} = -100^\circ$"),
        (r"$\frac{{T}}{2}$ \@{T} a@b.c @{T}", r"$\frac{{T}}{2}$ \@{T} a@b.c 100"),
    ],
)
def test_a_value_is_shown_as_a_person_would_write_it(text, shown):
    assert prompt("T = 100", text) == shown


@pytest.mark.parametrize(
    ("plate", "blank", "expected"),
    [
        ("Rectangle(@{a}, @{a}, top=100)", "u(a/2, a/2)", 25),
        ("Disk(@{a}, rim=10 sin(theta))", "u(r=a/2, theta=pi/2)", 5),
        ("Annulus(1, 9, inner=100)", "2 T(0, 3) + a", 102),
        ("Transient(Rectangle(pi, pi), initial=sin(x) sin(y))", "u(pi/2, pi/2, 1)", math.exp(-2)),
        ("Rectangle(@{a}, 1, left=10, top=Insulated(), bottom=Insulated())", "heat_flow(right)", 5),
    ],
)
def test_a_blank_can_ask_the_solver(plate, blank, expected):
    assert float(prompt("a = 2", f"@{{{blank}:6}}", plate)) == pytest.approx(expected, abs=1e-6)


def test_a_displayed_claim_follows_the_numbers():
    asked = question(
        "## Q\n- parameters: W = 2, 3\n- plate: Rectangle(@{W}, 1)\n- meets: right\n"
        "- [x] $u = \\sin(\\pi x/@{W})$\n- [ ] Flat\n  - claim: u = @{-W}"
    )
    wide = next(v for seed in range(20) if (v := variant(asked, seed)).variant == "W = 3")
    assert [choice.claim for choice in wide.choices] == [r"u = \sin(\pi x/3)", "u = -3"]


def test_a_bank_is_written_back_with_its_blanks():
    again = parse_bank(bank_text(parse_bank(SQUARE))).questions[0]
    assert variant(again, 5) == variant(question(SQUARE), 5) != again


@pytest.mark.parametrize(
    ("parameters", "text", "line", "words"),
    [
        ("a = 1", "@{b}", 5, "b has no value in b. The parameters are a"),
        ("none", "@{b}", 5, "- parameters:"),
        ("a = 0", "@{1/a}", 5, "real number"),
        ("a = 9", "@{a^a^a^a}", 5, "real number"),
        ("a = 1", "@{u(1, 1)}", 5, "needs a plate"),
        ("a = 1", "@{__import__('os').getcwd()}", 5, ""),
        ("a 1, 2", "@{a}", 2, "cannot read"),
        ("a = 5..1", "@{a}", 2, "empty"),
        ("a = 1..10^12", "@{a}", 2, "1,000 values"),
        ("a = 1; a = 2", "@{a}", 2, "taken"),
        ("a = 1, 2; a > 2", "@{a}", 2, "no values were found"),
        ("a = b; b = 1", "@{a}", 2, "b has no value"),
    ],
)
def test_a_fault_in_parameters_is_reported_at_its_line(parameters, text, line, words):
    with pytest.raises(InputError, match=f"line {line}: ") as raised:
        prompt(parameters, text)
    assert words in str(raised.value)


def test_a_blank_outside_any_question_is_refused():
    with pytest.raises(InputError, match=r"line 3: @\{a\} is a blank"):
        parse_bank(f"# T\n- parameters: a = 1\nWidth @{{a}}.\n## Q{CHOICES}")
