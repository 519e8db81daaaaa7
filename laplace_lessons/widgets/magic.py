"""The %%quiz cell magic: a bank's Markdown in a cell, and its live cards beneath."""

import html
from dataclasses import dataclass
from pathlib import Path

from laplace_lessons.errors import InputError
from laplace_lessons.questions.bank import survey
from laplace_lessons.widgets.quizzes import Quiz, quiz

_STYLE = (
    "border-left: 4px solid var(--jp-error-color1, #d32f2f); padding: 0.4em 1em; "
    "white-space: pre-wrap; text-align: left"
)


@dataclass(frozen=True, repr=False)
class Faults:
    """What is wrong with a cell, shown in place of its cards."""

    messages: tuple[str, ...]

    def __repr__(self) -> str:
        return "\n".join(self.messages)

    def _repr_html_(self) -> str:
        # As code, the TeX in a message is left alone by MathJax.
        lines = "".join(
            f'<p><code style="background: none; white-space: inherit">{html.escape(m)}</code></p>'
            for m in self.messages
        )
        lead = "<strong>Mend this cell and run it again.</strong> Shift+L shows line numbers."
        return f'<div role="alert" style="{_STYLE}"><p>{lead}</p>{lines}</div>'


def quiz_cell(line: str, cell: str) -> Quiz | Faults:
    """The cell's questions, or all its faults. Images are found from the notebook's folder."""
    messages = ["Line 1: nothing follows %%quiz. Start on the next line."] if line.strip() else []
    try:
        # The blank line stands for %%quiz, so that lines are counted as the editor counts them.
        bank, faults = survey(f"\n{cell}", "%%quiz", Path())
        messages += [f"Line {f.line}: {f}" for f in sorted(faults, key=lambda f: f.line)]
        return Faults(tuple(messages)) if messages else quiz(bank)
    except InputError as error:
        return Faults((str(error),))
