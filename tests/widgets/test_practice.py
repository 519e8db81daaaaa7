"""Practice serves seeded problems, and takes the help away as the student improves."""

import pytest

import laplace_lessons as ll
from laplace_lessons.questions.progress import Progress
from laplace_lessons.widgets.practising import next_stage

AT_ONCE, SECOND_TRY = Progress(("a",), solved=True), Progress(("a", "b"), solved=True)


def kinds(practice):
    return {question.kind for question in practice.questions}


def test_the_same_seed_gives_the_same_problem():
    assert ll.practice(seed=3).problem == ll.practice(seed=3).problem != ll.practice(seed=4).problem


def test_choices_give_way_to_typed_steps_and_then_to_the_answer_alone():
    practice, seen, problems = ll.practice(seed=5), [], set()
    for _ in range(5):
        seen.append(kinds(practice))
        problems.add(practice.problem)
        practice._next.click()
    assert seen == [{"choice"}] * 2 + [{"formula", "solution"}] * 2 + [{"solution"}]
    assert len(problems) == 5


def test_a_student_may_choose_the_help_and_the_problem():
    practice = ll.practice(seed=6)
    first = practice.problem
    practice._help.value = "answer"
    assert (kinds(practice), practice.problem) == ({"solution"}, first)
    practice._number.value = 3
    assert isinstance(practice.problem, ll.Strip)


@pytest.mark.parametrize(
    ("stage", "work", "expected"),
    [
        (0, [AT_ONCE] * 5, 2),
        (0, [AT_ONCE, Progress()], 1),
        (1, [AT_ONCE, SECOND_TRY, SECOND_TRY], 1),
        (4, [AT_ONCE], 4),
        (4, [Progress(("a", "b"), revealed=True)], 3),
    ],
)
def test_the_pace_follows_the_student(stage, work, expected):
    assert next_stage(stage, work) == expected


def test_a_seed_must_be_a_whole_number():
    with pytest.raises(ll.InputError, match="whole number"):
        ll.practice(seed="three")
