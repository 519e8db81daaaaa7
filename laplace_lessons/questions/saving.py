"""Save questions as a bank of their own."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from laplace_lessons.errors import InputError
from laplace_lessons.questions import images
from laplace_lessons.questions.bank import parse_bank
from laplace_lessons.questions.formats.markdown import bank_text
from laplace_lessons.questions.model import Bank


def save_bank(bank: Bank, path: Path, overwrite: bool = False) -> None:
    """Write a bank that is known to read back. An image that is not beside it is embedded."""
    if path.suffix.lower() != ".md":
        raise InputError(f"A bank's name ends in .md, as in {path.stem or 'mine'}.md.")
    ids = [question.id for question in bank.questions]
    questions = []
    for index, question in enumerate(bank.questions):
        question = question.template or question
        after = question.after if question.after in ids[:index] else ""
        questions.append(replace(question, after=after))
    text = bank_text(replace(bank, questions=tuple(questions)))
    for address, name in (image for question in bank.questions for image in question.images):
        with suppress(InputError):
            if images.embed(name, path.parent) == address:
                text = text.replace(address, name)
    parse_bank(text, f"{path} was not written. As it would be", path.parent)
    write_text(path, text, overwrite, "Choose another name, or pass overwrite=True")


def write_text(path: Path, text: str, overwrite: bool, mend: str) -> None:
    """Write UTF-8, making the folder if need be. `mend` says what to do if the file exists."""
    try:
        with suppress(FileExistsError):  # If a file is in the way, opening says so more clearly.
            path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w" if overwrite else "x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(f"{path} already exists. {mend}.") from None
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
