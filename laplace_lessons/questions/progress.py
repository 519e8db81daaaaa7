"""How far a student has got with one question."""

from dataclasses import dataclass, replace
from typing import Self

from laplace_lessons.questions.model import Answer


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


def _plain(answer: Answer) -> Answer:
    return " ".join(answer.split()) if isinstance(answer, str) else tuple(sorted(set(answer)))
