"""Marking each kind of question, and counting tries."""

from dataclasses import replace

import pytest

from laplace_lessons.errors import InputError
from laplace_lessons.questions.bank import parse_bank
from laplace_lessons.questions.claims import try_claim
from laplace_lessons.questions.marking import mark, reading
from laplace_lessons.questions.model import Choice, Question
from laplace_lessons.questions.progress import Progress

BANK = parse_bank("""
## one
- plate: Rectangle(L, H, right=t(y))
- trial: (A e^(pi x/H) + B e^(-pi x/H)) (C cos(pi y/H) + D sin(pi y/H))
- meets: bottom, left
- [ ] $D = 0$
  > Not D.
- [x] $C = 0$ and $A = -B$
  > Both.
- [ ] $C = 0$
- [ ] Other
## several
- [x] a
  > About a.
- [ ] b
  > About b.
- [x] c
## coefficient
- kind: formula
- [x] `2T (1 - (-1)^n)/(n pi)`
- [ ] `4T/(n pi)`
  > Even n?
## mode
- kind: formula
- up to constant: yes
- [x] `sinh(n pi x/H)`
## equations
- kind: formula
- [x] `C = 0, k = n pi/H`
- [ ] `D = 0`
  > Not D.
## number
- kind: number
- [x] `25 ± 0.1`
- [ ] `50 +- 10%`
  > Sides too.
## rounded
- kind: number
- [x] `1.004999e-9`
## solution
- kind: solution
- plate: Rectangle(3, 2, top=10 sin(pi x/3))
- [ ] `10 sin(pi x/3) sinh(pi y/3)`
  > Divide.
""")


def marked(id, answer):
    return mark(BANK.question(id), answer)


def test_a_choice_gets_its_own_feedback():
    results = [marked("one", (index,)) for index in (0, 1)]
    assert [(r.correct, r.feedback) for r in results] == [(False, "Not D."), (True, "Both.")]


def test_a_claim_is_blamed_only_for_the_conditions_at_issue():
    question = BANK.question("one")
    trials = [try_claim(question, choice) for choice in question.choices]
    failed = [trial and set(trial.failed) for trial in trials]
    assert failed == [{"left", "bottom"}, set(), {"left"}, None]


def test_several_needs_exactly_the_right_choices():
    assert marked("several", (2, 0)).correct
    assert not marked("several", (0,)).correct
    too_many = marked("several", (0, 1, 2))
    assert (too_many.correct, too_many.feedback) == (False, "**B.** About b.")


@pytest.mark.parametrize(
    ("id", "text", "correct"),
    [
        ("coefficient", "2T(1 - cos nπ)/(nπ)", True),
        ("coefficient", "b_n = 4T sin(n pi/2)^2/(n pi)", True),
        ("coefficient", "2T(1 - cos(m pi))/(m pi)", True),
        ("coefficient", "T(1 - cos(n pi))/(n pi)", False),
        ("mode", "A_n (e^(n pi x/H) - e^(-n pi x/H))", True),
        ("mode", "cosh(n pi x/H)", False),
        ("mode", "0", False),
        ("equations", "k = nπ/H; C = 0", True),
        ("equations", "C=0 and kH = n pi", True),
        ("equations", "C=0 then k_n = pi n/H, n = 1, 2, 3, ...", True),
        ("equations", "c = 0, k = m pi/H", True),
        ("equations", "C = 0, k = n pi/L", False),
        ("equations", "C = 1, k = n pi/H", False),
        ("equations", "A = 0, k = n pi/H", False),
        ("number", "25.1", True),
        ("number", "24,9", True),
        ("number", "100/4", True),
        ("number", "T = 25 °C", True),
        ("number", "25.11", False),
        ("number", "-25", False),
        ("rounded", "1.00e-9", True),
        ("rounded", "1.02e-9", False),
        ("rounded", "0", False),
        ("solution", "10 sin(pi x/3) sinh(pi y/3)/sinh(2 pi/3)", True),
        ("solution", "5 sin(pi x/3) y", False),
    ],
)
def test_a_typed_answer_is_marked_by_its_meaning(id, text, correct):
    assert marked(id, text).correct is correct


@pytest.mark.parametrize(
    ("id", "text", "words"),
    [
        ("coefficient", "4 T/n/pi", "Even n?"),
        ("coefficient", "2T((-1)^n - 1)/(n pi)", "sign"),
        ("equations", "k = n pi/H, D = 0", "Not D."),
        ("equations", "C = 0, k = n/H", "for $C$ is right"),
        ("coefficient", "7 n^3 + 1", "should depend on $T$"),
        ("coefficient", "T n + w", "has $w$ in it"),
        ("number", "54", "Sides too."),
        ("number", "-25", "sign"),
        ("solution", "10 sinh(pi y/3) sin(pi x/3)", "Divide."),
    ],
)
def test_a_slip_gets_feedback_about_that_slip(id, text, words):
    result = marked(id, text)
    assert not result.correct
    assert words in result.feedback


def test_a_wrong_solution_is_blamed_on_the_edge_that_it_breaks():
    assert marked("solution", "sin(pi x/3) sinh(pi y/3)").verdict.failed == ("top",)


@pytest.mark.parametrize(
    ("id", "answer"),
    [
        ("one", ()),
        ("one", (0, 1)),
        ("one", (4,)),
        ("one", (-1,)),
        ("one", "B"),
        ("coefficient", " "),
        ("coefficient", "2T(1 -"),
        ("equations", "C = 0"),
        ("equations", "C = 0, sin(kH) = 0"),
        ("number", "25 x"),
        ("number", "sqrt(-1)"),
        ("solution", "sin("),
    ],
)
def test_an_answer_that_cannot_be_marked_is_refused(id, answer):
    with pytest.raises(InputError):
        marked(id, answer)


def test_the_key_is_on_offer_only_after_two_honest_tries():
    once = Progress().after("x + 1", False)
    assert not once.after(" x  + 1", False).may_reveal
    assert once.after("x + 2", False).may_reveal
    assert not Progress(hinted=True).may_reveal
    assert Progress(hinted=True).after("x", False).may_reveal


def test_trying_other_choices_afterwards_does_not_undo_a_right_answer():
    solved = Progress().after((1,), True)
    assert solved.after((0,), False) == solved == Progress(tries=((1,),), solved=True)


def typed_question(kind, key, label="", plate=""):
    return Question("q", "", "", (Choice(key, True),), kind, label=label, plate=plate)


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        (typed_question("formula", "n^2 + m^2", r"$\lambda_{nm}^2 =$"), "λ² = m² + n²"),
        (typed_question("formula", "(2n - 1) pi/(2L)", "$k_n =$"), "kL = (2n - 1) pi/2"),
        (typed_question("formula", "r^2 sin(2 theta)", plate="Disk(1)"), "2xy"),
        (typed_question("formula", "x^2 - y^2"), "r^2 cos(2 theta)"),
        (typed_question("formula", "(-1)^(m + 1)/m"), "-cos(n pi)/n"),
        (typed_question("formula", "800 sin(n pi/2)/(n pi)^2"), "81.06 sin(n pi/2)/n^2"),
        (typed_question("formula", "400/(n pi)"), "127.324/n"),
        (typed_question("formula", "400/(n pi)"), "127,3/n"),
        (typed_question("formula", "sin(n pi x/10)"), "sin(0.314 n x)"),
        (typed_question("formula", "2/n", "$b_n =$"), "bn = 2/n"),
        (typed_question("formula", "k^2", "$C =$"), "C = k k = k²"),
        (typed_question("formula", "n^2 + m^2", "The rate is"), "λ²ₙₘ = m² + n²"),
        (typed_question("formula", "pi if m = 2 else 0"), "sin(n pi)/(n - 2)"),
        (typed_question("formula", "C = 0, k = n pi/H"), "C=0, kn=nπ/H (n=1,2,3,...)"),
        (typed_question("number", "3.6"), "18/5 = 3.6"),
        (typed_question("number", "3.6", "$g =$"), "5g - 18 = 0"),
        (typed_question("number", "3.6"), r"$t \approx 3.60...$"),
        (typed_question("number", "3.6"), "≈3.6"),
        (typed_question("number", "3.6"), "t ≈ 3.6"),
        (typed_question("number", "3.6"), "about 3.6"),
    ],
)
def test_a_right_answer_in_other_clothes_is_right(question, answer):
    assert mark(question, answer).correct


@pytest.mark.parametrize(
    ("question", "answer", "message"),
    [
        (typed_question("formula", "n pi", r"$\lambda =$"), "λ² = n pi", "equation"),
        (typed_question("formula", "1 + k^2"), "1 + K^2", "is k, not K"),
        (typed_question("formula", "r sin(theta)"), "r sin(phi)", "is theta, not phi"),
        (typed_question("formula", "D_n - A_n/l"), "d_n - A/L", "A_n, not A; l, not L"),
        (typed_question("formula", "-(n pi/l)^2"), "-(n pi/L)^2", "is l, not L"),
        (typed_question("formula", "-(n pi/l)^2"), "n pi/L", "is l, not L"),
        (typed_question("formula", "sin(x/l)/l"), "sin(x/l)/L", "is l, not L"),
        (typed_question("formula", "C = 0, k = n pi/l"), "C = 0, kL = n", "is l, not L"),
        (typed_question("solution", "0", plate="Strip(l, bottom=T)"), "T x/L", "is l, not L"),
        (typed_question("formula", "C = 0, k = n pi"), "C = 0, λ = n pi", "Did you mean k"),
        (typed_question("formula", "int(t(y), y=0..H)"), "int(f(y), y=0..H)", "not f"),
        (typed_question("formula", "D_n/2"), "D(n)/2", "is D_n, not D"),
        (typed_question("formula", "e^(-y)"), "E^(-y)", "is e, not E"),
        (typed_question("formula", "2n - 1"), "2k - 1", "is n, not k"),
        (typed_question("formula", "sin(n pi x)"), "sin(k x)", "what k stands for"),
        (typed_question("formula", "sin(x/9)", plate="Strip(9)"), "sin(x/L)", "what L stands"),
        (typed_question("formula", "x^n"), "sum(x^n, n=1..inf)", "without the sum"),
        (typed_question("formula", "n pi/L", "$k_n =$"), "λ L = n pi", "equation"),
        (typed_question("formula", "400/(n pi)"), "127.9/n", "exact form"),
        (typed_question("number", "40"), "40 min", "without “min”"),
    ],
)
def test_a_matter_of_notation_costs_no_try(question, answer, message):
    with pytest.raises(InputError, match=message):
        mark(question, answer)


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        (typed_question("formula", "n pi/H", plate="Rectangle(L, H)"), "n pi/L"),
        (typed_question("formula", "sin(pi x)"), "sin(pi y)"),
        (replace(typed_question("formula", "r sin(theta)"), up_to_constant=True), "B sin(theta)"),
        (replace(typed_question("formula", "sin(x/a)"), up_to_constant=True), "A cos(x/a)"),
    ],
)
def test_a_real_slip_is_not_excused_as_notation(question, answer):
    assert not mark(question, answer).correct


def test_an_equation_is_shown_as_typed_with_its_notes():
    _, second = reading(BANK.question("equations"), "C = 0, k = n pi/2H")
    assert second.tex == r"k = \frac{n \pi}{2 H}"
    assert "divisor" in second.notes[0]


def test_r_is_only_a_letter_on_a_rectangle():
    assert not mark(typed_question("formula", "x", plate="Rectangle(2, 1)"), "r cos(theta)").correct
