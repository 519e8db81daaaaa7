"""One question as a live card. The kernel marks, so no key reaches the page before its time."""

from dataclasses import replace
from typing import Any

import traitlets

from laplace_lessons.errors import InputError
from laplace_lessons.questions.marking import mark
from laplace_lessons.questions.model import Answer, Question
from laplace_lessons.questions.progress import Progress
from laplace_lessons.widgets import feedback
from laplace_lessons.widgets.look import Look, static

# Clicking on a card selects its cell, so the next Shift+Enter runs that cell again. Progress is
# kept by question, not by card, so that this loses nothing.
_progress: dict[Question, Progress] = {}
_latest: dict[tuple[str, str], "Card"] = {}


class Card(Look):
    """`view` is the question, which never changes. `state` is all that answering changes."""

    _esm = static("font.js", "card.js")
    _css = static("look.css", "card.css")

    view = traitlets.Dict().tag(sync=True)
    state = traitlets.Dict().tag(sync=True)

    def __init__(self, question: Question) -> None:
        super().__init__(view=feedback.question_view(question))
        self.question = question
        self._waits_for = _latest.get((question.source, question.after))
        self._turn = 0
        _latest[question.source, question.id] = self
        self.on_msg(self._receive)
        self._restore()

    @property
    def progress(self) -> Progress:
        return _progress.get(self.question, Progress())

    def _receive(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        """Act on a message from the page. Jupyter would hide an exception, so it is shown here."""
        try:
            match message:
                case {"do": "read", "text": str(text)}:
                    self._preview(text)
                case {"do": "answer", "answer": answer}:
                    self._answer(answer if isinstance(answer, str) else tuple(answer))
                case {"do": "hint"}:
                    _progress[self.question] = replace(self.progress, hinted=True)
                    self._show(feedback.hint(self.question))
                case {"do": "reveal"}:
                    self._reveal()
                case {"do": "unfold"}:
                    self._waits_for = None
                    self._show("")
                case {"do": "restart"}:
                    self._waits_for = None
                    _progress.pop(self.question, None)
                    self._show("")
        except Exception as error:
            self._show(feedback.trouble(error))

    def _preview(self, text: str) -> None:
        try:
            shown = feedback.preview(self.question, text)
        except Exception as error:  # The page sends no more text until it has a reply.
            shown = feedback.trouble(error)
        self.send({"is": "reading", "text": text, "html": shown})

    def _answer(self, answer: Answer) -> None:
        result = mark(self.question, answer)
        said = feedback.marked(self.question, result)
        _progress[self.question] = self.progress.after(answer, result.correct)
        self._show(said)

    def _reveal(self) -> None:
        if not self.progress.may_reveal:
            raise InputError("The answer is on offer after two tries, or one try and the hint.")
        said = feedback.key(self.question)
        _progress[self.question] = replace(self.progress, revealed=True)
        self._show(said)

    def _restore(self) -> None:
        if self.progress.revealed:
            self._show(feedback.key(self.question))
        elif self.progress.tries:
            self._answer(self.progress.tries[-1])
        else:
            self._show("")

    def _show(self, said: str) -> None:
        question, progress, earlier = self.question, self.progress, self._waits_for
        if earlier and (earlier.progress.done or progress != Progress()):
            earlier = self._waits_for = None
        picked = [tried[0] for tried in progress.tries if question.kind == "choice"]
        self._turn += 1
        self.state = {
            "turn": self._turn,  # The page waits for a change, even if the reply is the same.
            "waits_for": earlier.view["title"] if earlier else "",
            "said": said,
            "last": progress.tries[-1] if progress.tries else None,
            "tries": len(progress.tries),
            "wrong": [index for index in picked if index not in question.key],
            "right": list(question.key) if progress.done else [],
            "solved": progress.solved,
            "done": progress.done,
            "may_reveal": progress.may_reveal,
            "explanation": feedback.explanation(question) if progress.done else "",
        }
        if progress.done:
            for card in list(_latest.values()):
                if card._waits_for and card._waits_for.question == question:
                    card._show("")
