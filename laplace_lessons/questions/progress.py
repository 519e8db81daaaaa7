"""How far a student has got with one question, worked out afresh from the saved entries."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import PurePath
from typing import Self

from laplace_lessons.errors import InputError
from laplace_lessons.questions import parameters
from laplace_lessons.questions.answers import Answers, seeds_in
from laplace_lessons.questions.entries import Entry
from laplace_lessons.questions.identity import choice_prints, fingerprint
from laplace_lessons.questions.marking import Mark, mark
from laplace_lessons.questions.model import Answer, Question
from laplace_lessons.questions.variants import filled, variant


@dataclass(frozen=True)
class Progress:
    """The answers given, in order, up to the first right one or until the key is shown."""

    tries: tuple[Answer, ...] = ()
    solved: bool = False
    hinted: bool = False
    revealed: bool = False

    @property
    def done(self) -> bool:
        return self.solved or self.revealed

    @property
    def may_reveal(self) -> bool:
        """The key is on offer after two different tries, or one try and the hint."""
        return not self.done and len(self.tries) + self.hinted >= 2

    def after(self, answer: Answer, correct: bool) -> Self:
        """With one more try. The same answer again is not another try."""
        if self.done or _plain(answer) in map(_plain, self.tries):
            return self
        return replace(self, tries=(*self.tries, answer), solved=correct)


@lru_cache(maxsize=32)
def recent_mark(question: Question, answer: Answer) -> Mark:
    """`mark`, so that an answer which is marked and then shown is worked out once."""
    return mark(question, answer)


@lru_cache(maxsize=4096)
def is_right(question: Question, answer: Answer) -> bool | None:
    """None for an answer that cannot be marked. One bad entry must not hide a student's others."""
    try:
        return recent_mark(question, answer).correct
    except Exception:
        return None


def record(answers: Answers, question: Question, what: Answer | None, event: str = "") -> None:
    """Save an answer or, with none, an `event`. Only the fingerprint ties it to the question."""
    bank = PurePath(question.source).name if question.source.lower().endswith(".md") else ""
    about = {"question": fingerprint(question), "bank": bank, "id": question.id}
    if question.variant:
        about["variant"] = question.variant
    if isinstance(what, str):
        answers.add("typed", text=what, **about)
    elif what is not None:
        prints = choice_prints(question)
        answers.add("picked", choices=[prints[index] for index in sorted(set(what))], **about)
    else:
        answers.add(event, **about)


def by_question(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    """The entries under each fingerprint, earliest first."""
    found = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.time):
        if isinstance(name := entry.fields.get("question"), str):
            found[name].append(entry)
    return dict(found)


def answer_in(entry: Entry, question: Question) -> Answer | None:
    """The entry's answer, with its picks in the order that the choices now have."""
    if entry.event == "typed" and question.is_typed:
        return str(entry.fields["text"])
    prints = choice_prints(question)
    picked = entry.fields["choices"] if entry.event == "picked" else []
    if not picked or not all(each in prints for each in picked):
        return None
    return tuple(sorted({prints.index(each) for each in picked}))


def attempts(
    question: Question,
    entries: Iterable[Entry],
    judge: Callable[[Question, Answer], bool | None] = is_right,
) -> list[Progress]:
    """One question's entries, marked again: a Progress at first, and after each "Start again"."""
    found = [Progress()]
    for entry in entries:
        now, answer = found[-1], answer_in(entry, question)
        if entry.event == "restart":
            found.append(Progress())
        elif now.done:
            continue
        elif entry.event == "hint":
            found[-1] = replace(now, hinted=True)
        elif entry.event == "reveal":
            found[-1] = replace(now, revealed=True)
        elif answer is not None and (correct := judge(question, answer)) is not None:
            found[-1] = now.after(answer, correct)
    return found


def variants_of(question: Question, entries: Sequence[Entry]) -> list[Question]:
    """The forms in which a student may have met a question, their present one first.

    A notebook may have fixed the seed, so the values that were saved with an answer are tried too.
    """
    if question.template is None:
        return [question]
    forms = [variant(question, seed) for seed in seeds_in(entries)]
    saved = (str(e.fields.get("variant")) for e in entries if e.fields.get("id") == question.id)
    forms += (with_values(question, values) for values in dict.fromkeys(saved))
    return list(dict.fromkeys([*forms, question]))


@lru_cache(maxsize=1024)
def with_values(question: Question, named: str) -> Question:
    """The variant that `named` describes, as "W = 3, T = 40"; if there is none, the question."""
    if question.template is None or named == question.variant:
        return question
    try:
        return filled(question.template, parameters.first(re.sub(r", (?=\w+ = )", "; ", named)))
    except InputError:
        return question


def progress_in(answers: Answers, question: Question) -> Progress:
    """The present attempt. Those before it need no marking."""
    entries = by_question(answers.entries()).get(fingerprint(question), [])
    starts = [index for index, entry in enumerate(entries) if entry.event == "restart"]
    return attempts(question, entries[max(starts, default=0) :])[-1]


def _plain(answer: Answer) -> Answer:
    return " ".join(answer.split()) if isinstance(answer, str) else tuple(sorted(set(answer)))
