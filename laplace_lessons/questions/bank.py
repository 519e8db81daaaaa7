"""Read a bank of questions from Markdown. A bank is data: reading one never runs code."""

import difflib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import cast, get_args

from laplace_lessons.errors import InputError
from laplace_lessons.formulas import parse
from laplace_lessons.questions import files
from laplace_lessons.questions.claims import claim_shown, proposal
from laplace_lessons.questions.markup import faults_in, with_dollars
from laplace_lessons.questions.model import Bank, Choice, Kind, Question
from laplace_lessons.questions.outline import Fault, Item, Passage, Section, outline
from laplace_lessons.questions.plates import plate_of, read_plate
from laplace_lessons.questions.typed import read_number_key, read_statements

MAX_QUESTIONS = 500
MAX_CHOICES = 26
MAX_PASSAGE = 20_000

SETTINGS = (
    *("id", "kind", "plate", "mark", "after"),
    *("trial", "meets", "label", "start", "up to constant"),
)
_ONLY_FOR = {
    "trial": ("choice", "several"),
    "meets": ("choice", "several"),
    "label": ("formula", "number", "solution"),
    "start": ("formula", "number", "solution"),
    "up to constant": ("formula",),
}
_IMAGE = re.compile(
    r"`[^`]*`|(?P<lead>!\[[^\[\]]*\]\(\s*<?|<img\b[^<>]*?\bsrc\s*=\s*[\"']?)"
    r"(?P<address>(?<=[<\"'])[^>\"']+|[^\s)>]+)",
    re.IGNORECASE,
)


def read_bank(path: str | os.PathLike[str]) -> Bank:
    """The bank in a Markdown file. A fault raises InputError with the file and the line."""
    return parse_bank(files.read_text(Path(path)), os.fspath(path), Path(path).parent)


def parse_bank(text: str, source: str = "the bank", folder: Path | None = None) -> Bank:
    """The bank in a text. `source` names it in errors, and `folder` holds its images."""
    if len(text) > files.MAX_BYTES:
        raise InputError(f"{source} is over the limit of {files.MAX_BYTES:,} characters.")
    try:
        head, *sections = outline(files.tidy(text), SETTINGS)
        if head.items:
            raise Fault(head.items[0].line, "this choice is in no question. Put a ## title above")
        if not sections:
            raise Fault(1, "there are no questions. Each starts with a line such as ## Its title")
        if len(sections) > MAX_QUESTIONS:
            raise Fault(sections[MAX_QUESTIONS].line, f"a bank holds {MAX_QUESTIONS} questions")
        _only(head.settings, ("plate",))
        _plate(head.settings)
        questions: dict[str, Question] = {}
        for section in sections:
            section.settings = head.settings | section.settings
            question = _question(section, questions, source, folder)
            questions[question.id] = question
        title = _markdown(Passage([(head.line, head.title)]), folder)
        return Bank(title, tuple(questions.values()), _markdown(head.prompt, folder), source)
    except Fault as fault:
        message = str(fault)
        stop = "" if message.endswith((".", "?", "^")) else "."
        raise InputError(f"{source}, line {fault.line}: {message}{stop}") from None


def _question(
    section: Section, earlier: dict[str, Question], source: str, folder: Path | None
) -> Question:
    _only(section.settings, SETTINGS)
    value = {name: _unticked(text) for name, (_, text) in section.settings.items()}
    line = {name: number for name, (number, _) in section.settings.items()}
    title = _markdown(Passage([(section.line, section.title)]), folder)
    id = value.get("id") or "-".join(re.findall(r"[^\W_]+", title.lower()))
    if not re.fullmatch(r"\w[\w.-]*", id):
        raise Fault(line.get("id", section.line), "give a title, and an id such as left-edge")
    if id in earlier:
        raise Fault(
            line.get("id", section.line),
            f"duplicate id {id}: the question at line {earlier[id].line} has it. "
            "Give this one its own, as in - id: another-name",
        )
    if value.get("after", "") not in ("", *earlier):
        raise Fault(line["after"], f"no earlier question has the id {value['after']}")
    kind = _kind(section, value.get("kind", "").lower())
    for name, kinds in _ONLY_FOR.items():
        if name in value and kind not in kinds:
            raise Fault(line[name], f"{name} is for questions of kind {' or '.join(kinds)}")
    plate, edges = _plate(section.settings)
    for name in ("mark", "trial", "meets"):
        if name in value and not plate:
            raise Fault(line[name], f"{name} needs a plate, as in - plate: Rectangle(L, H)")
    if kind == "solution" and not plate:
        raise Fault(line["kind"], "a solution is checked against a plate, so give one")
    if trial := value.get("trial", ""):
        with _at(line["trial"]):
            parse(trial)
    switch = value.get("up to constant", "no").lower()
    if switch not in ("yes", "no", "true", "false"):
        raise Fault(line["up to constant"], "up to constant is yes or no")
    label = Passage([section.settings["label"]] if "label" in value else [])
    question = Question(
        id=id,
        title=title,
        prompt=_markdown(section.prompt, folder),
        kind=kind,
        hint=_markdown(section.notes.get("hint", Passage()), folder),
        explanation=_markdown(section.notes.get("explanation", Passage()), folder),
        plate=plate,
        marked=_names(section, "mark", edges),
        trial=trial,
        meets=_names(section, "meets", (*edges, "equation", "bounded", "initial")),
        after=value.get("after", ""),
        label=_markdown(label, folder),
        start=value.get("start", ""),
        up_to_constant=switch in ("yes", "true"),
        source=source,
        line=section.line,
    )
    choices = tuple(_choice(item, question, folder) for item in section.items)
    return replace(question, choices=choices)


def _kind(section: Section, stated: str) -> Kind:
    keys = sum(item.ticked for item in section.items)
    kind = stated or ("several" if keys > 1 else "choice")
    if kind not in get_args(Kind):
        raise Fault(section.settings["kind"][0], f"kind is one of {', '.join(get_args(Kind))}")
    if not keys and kind != "solution":
        raise Fault(section.line, "this question has no key. Write its right answer as - [x] ...")
    if kind in ("choice", "several") and len(section.items) < 2:
        raise Fault(section.line, "give a second choice, or a kind such as formula or number")
    if len(section.items) > MAX_CHOICES:
        raise Fault(
            section.items[MAX_CHOICES].line, f"a question has {MAX_CHOICES} choices at most"
        )
    return cast(Kind, kind)


def _choice(item: Item, question: Question, folder: Path | None) -> Choice:
    typed, trial = question.is_typed, question.trial
    _only(item.settings, () if typed else ("claim",))
    if not item.text.text:
        raise Fault(item.line, "this choice is empty")
    line, claim = item.settings.get("claim", (item.line, ""))
    with _at(line):
        if typed:
            text = _unticked(with_dollars(" ".join(item.text.text.split())))
            (read_number_key if question.kind == "number" else read_statements)(text)
        else:
            text = _markdown(item.text, folder)
            claim = _unticked(claim) or (claim_shown(text) if trial or question.meets else "")
        if claim and not question.plate:
            raise InputError("a claim is tried on a plate, so give the question one")
        if claim:
            proposal(trial, claim)
    return Choice(text, item.ticked, _markdown(item.feedback, folder), claim, item.line)


def _plate(settings: dict[str, tuple[int, str]]) -> tuple[str, tuple[str, ...]]:
    """The plate's text and the names of its edges."""
    line, text = settings.get("plate", (0, "none"))
    if (text := _unticked(text)).lower() == "none":
        return "", ()
    with _at(line):
        return text, tuple(plate_of(read_plate(text)).edges)


def _names(section: Section, setting: str, allowed: tuple[str, ...]) -> tuple[str, ...]:
    line, text = section.settings.get(setting, (0, ""))
    names = tuple(dict.fromkeys(n for n in re.findall(r"[^\s,;`]+", text.lower()) if n != "and"))
    for name in names:
        if name not in allowed:
            raise Fault(line, f"unknown edge {name}. Choose from {', '.join(allowed)}")
    return names


def _only(settings: dict[str, tuple[int, str]], allowed: tuple[str, ...]) -> None:
    for name, (line, _) in settings.items():
        if name in allowed:
            continue
        mend = f"Here you can set: {', '.join(allowed) or 'nothing'}"
        if name in ("hint", "explanation"):
            mend = f"Write it after the choices, under ### {name.title()}"
        elif close := difflib.get_close_matches(name, allowed, 1):
            mend = f"Did you mean {close[0]}?"
        raise Fault(line, f"unknown setting {name}. {mend}")


def _markdown(passage: Passage, folder: Path | None) -> str:
    """The passage's text, checked, with its maths in dollars and its images embedded."""
    text, numbers = passage.text, [number for number, _ in passage.kept()]
    if len(text) > MAX_PASSAGE:
        raise Fault(numbers[0], f"this passage is over the limit of {MAX_PASSAGE:,} characters")
    for index, message in faults_in(text):
        raise Fault(numbers[index], message)

    def embed(image: re.Match[str]) -> str:
        if not image["lead"]:
            return image[0]
        with _at(numbers[image.string.count("\n", 0, image.start())]):
            return image["lead"] + files.embed_image(image["address"], folder)

    return _IMAGE.sub(embed, with_dollars(text))


def _unticked(text: str) -> str:
    code = re.fullmatch(r"`([^`]*)`", text.strip())
    return (code[1] if code else text).strip()


@contextmanager
def _at(line: int) -> Iterator[None]:
    try:
        yield
    except Fault:
        raise
    except InputError as error:
        raise Fault(line, str(error)) from None
