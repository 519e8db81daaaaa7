"""The answers file: what it keeps, whatever happens to it and to the banks."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from laplace_lessons.errors import InputError
from laplace_lessons.questions.answers import FILE_NAME, Answers, name_in, student_seed
from laplace_lessons.questions.bank import parse_bank
from laplace_lessons.questions.entries import MAX_BYTES, as_text, read_download
from laplace_lessons.questions.progress import Progress, progress_in, record

SAMPLE = Path(__file__).with_name("answers-format-1.jsonl")
BANK = """
## 1. Cold edge
- plate: Rectangle(3, 2, right=100)
- mark: top

Which is cold
on top?

- [ ] $T = x$
  > Warm.
- [x] $T = 0$
- [ ] Neither

## Double
- kind: formula

Double $x$.

- [x] `2x`
"""
PICK, TYPE = parse_bank(BANK, "banks/sample.md").questions


def reopened(folder, question):
    return progress_in(Answers(folder), question)


def python(program, *arguments):
    return subprocess.Popen(
        [sys.executable, "-c", program, *map(str, arguments)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def test_a_file_of_format_1_reads_as_it_always_has(tmp_path):
    (tmp_path / FILE_NAME).write_bytes(SAMPLE.read_bytes())
    assert reopened(tmp_path, PICK) == Progress(((0,), (1,)), solved=True, hinted=True)
    assert reopened(tmp_path, TYPE) == Progress(("x·2",), solved=True)
    assert student_seed(tmp_path) == 271828
    assert name_in(Answers(tmp_path).entries()) == ("Zoë Example", "0042")
    assert (tmp_path / FILE_NAME).read_bytes() == SAMPLE.read_bytes()


def test_looking_writes_nothing(tmp_path):
    assert reopened(tmp_path, PICK) == Progress()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Warm.", "It is warm.", Progress(((0,),))),
        ("1. Cold edge", "7. Cold edge\n- id: other", Progress(((0,),))),
        ("cold\non", "cold on", Progress(((0,),))),
        ("(3, 2, right=100)", '(3,2,right="100")', Progress(((0,),))),
        ("[ ] $T = x$\n  > Warm.\n- [x] $T = 0$", "[x] $T = 0$\n- [ ] $T = x$", Progress(((1,),))),
        ("[ ] $T = x$\n  > Warm.\n- [x]", "[x] $T = x$\n- [ ]", Progress(((0,),), solved=True)),
        ("Which is cold", "Which is warm", Progress()),
        ("Cold edge", "Warm edge\n- id: 1-cold-edge", Progress()),
        ("right=100", "top=100", Progress()),
        ("mark: top", "mark: left", Progress()),
        ("$T = x$", "$T = y$", Progress()),
        ("Neither", "Both", Progress()),
    ],
)
def test_an_answer_follows_what_was_asked_and_is_marked_again(tmp_path, old, new, expected):
    record(Answers(tmp_path), PICK, (0,))
    assert old in BANK
    edited = parse_bank(BANK.replace(old, new), "moved/renamed.md").questions[0]
    assert reopened(tmp_path, edited) == expected


def test_a_choice_that_names_others_by_letter_is_not_followed_to_a_new_order(tmp_path):
    (before,) = parse_bank("## Even\n- [ ] 2\n- [ ] 4\n- [ ] 5\n- [x] Both A and B").questions
    record(Answers(tmp_path), before, (3,))
    assert reopened(tmp_path, before).solved
    after = replace(before, choices=(*before.choices[2::-1], before.choices[3]))
    assert reopened(tmp_path, after) == Progress()


def test_a_corrected_key_changes_the_mark_of_a_typed_answer(tmp_path):
    record(Answers(tmp_path), TYPE, "3x")
    assert not reopened(tmp_path, TYPE).solved
    assert reopened(tmp_path, parse_bank(BANK.replace("`2x`", "`3x`")).questions[1]).solved


def test_notebooks_writing_at_once_lose_nothing_and_agree_on_the_seed(tmp_path):
    program = """import sys
from laplace_lessons.questions.answers import answers_in, student_seed
print(flush=True); input()
print(student_seed(sys.argv[1]))
for n in range(15):
    answers_in(sys.argv[1]).add("typed", question=sys.argv[2], text=f"{n:09000}")"""
    writers = [python(program, tmp_path, name) for name in "abcd"]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        print(file=writer.stdin, flush=True)
    seeds = {int(writer.communicate(timeout=120)[0]) for writer in writers}
    assert seeds == {student_seed(tmp_path)}
    lines = map(json.loads, (tmp_path / FILE_NAME).read_text().splitlines())
    typed = [
        (line["question"], int(line["text"][-2:])) for line in lines if line["event"] == "typed"
    ]
    assert sorted(typed) == [(name, n) for name in "abcd" for n in range(15)]


def test_a_file_cut_at_any_byte_of_its_last_line_loses_only_that_line(tmp_path):
    whole = SAMPLE.read_bytes()
    last = whole.rindex(b"\n", 0, -1) + 1
    for end in range(last + 1, len(whole) - 1, 7):
        (tmp_path / FILE_NAME).write_bytes(whole[:end])
        answers = Answers(tmp_path)
        assert answers.contents().ends_torn
        answers.add("name", name="New", student_id="")
        contents = Answers(tmp_path).contents()
        assert len(contents.entries) == whole.count(b"\n")
        assert (contents.damaged, contents.ends_torn) == ((whole.count(b"\n"),), False)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_is_reported_and_the_answers_are_written_once_there_is_room(tmp_path):
    program = """import resource as r, signal, sys
from laplace_lessons.questions.answers import answers_in
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
answers, usual = answers_in(sys.argv[1]), r.getrlimit(r.RLIMIT_FSIZE)
r.setrlimit(r.RLIMIT_FSIZE, (150, usual[1]))
for name in "abcd":
    if name == "d":
        r.setrlimit(r.RLIMIT_FSIZE, usual)
    answers.add("hint", question=name)
    print(len(answers.entries()), "cannot be written" in answers.trouble)"""
    said = python(program, tmp_path).communicate(timeout=60)[0]
    assert said.splitlines() == ["1 False", "2 True", "3 True", "4 False"]
    assert [entry.fields["question"] for entry in Answers(tmp_path).entries()] == list("abcd")


def test_a_newer_file_is_left_exactly_as_it_is(tmp_path):
    newer = SAMPLE.read_bytes() + b'{"laplace_answers": 2, "anything": []}\n'
    (tmp_path / FILE_NAME).write_bytes(newer)
    answers = Answers(tmp_path)
    record(answers, TYPE, "2x")
    assert answers.seed() == answers.seed()
    assert progress_in(answers, TYPE).solved
    assert "newer laplace-lessons (format 2" in answers.trouble
    assert (tmp_path / FILE_NAME).read_bytes() == newer
    with pytest.raises(InputError, match="Upgrade"):
        read_download(newer, "theirs.jsonl")


def test_loading_merges_restores_the_seed_and_changes_nothing_the_second_time(tmp_path):
    answers, loaded = Answers(tmp_path), read_download(SAMPLE.read_bytes(), "sample").entries
    assert answers.seed() != 271828
    answers.add("hint", question="mine")
    before = answers.entries()
    assert answers.merge(loaded) == list(loaded)
    assert set(Answers(tmp_path).entries()) >= {*before, *loaded}
    assert student_seed(tmp_path) == 271828
    once = answers.path.read_bytes()
    assert answers.merge(loaded) == []
    assert answers.path.read_bytes() == once
    assert b'"event": "from a later release"' in once
    (elsewhere := tmp_path / "elsewhere").mkdir()
    Answers(elsewhere).merge(read_download(as_text(answers.entries()).encode(), "again").entries)
    assert student_seed(elsewhere) == 271828


def test_an_answer_given_on_a_slow_clock_still_comes_after_the_loaded_ones(tmp_path):
    answers = Answers(tmp_path)
    answers.merge(read_download(SAMPLE.read_bytes().replace(b'"2026-', b'"2926-'), "s").entries)
    record(answers, PICK, None, "restart")
    assert reopened(tmp_path, PICK) == Progress()


def objects(text):
    return [json.loads(line) for line in text.splitlines()]


RESAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "blank lines": lambda text: text.replace("\n", " \r\n\r\n").encode(),
    "no last line end": lambda text: text.strip().encode(),
    "joined to itself": lambda text: text.strip().encode("utf-8-sig") * 2,
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "a JSON list": lambda text: json.dumps(
        objects(text), indent=2, sort_keys=True, ensure_ascii=False
    ).encode(),
}


@pytest.mark.parametrize("resave", RESAVED.values(), ids=RESAVED)
def test_a_file_as_people_resave_it_reads_the_same_and_can_be_added_to(tmp_path, resave):
    data = resave(SAMPLE.read_text())
    assert read_download(data, "resaved") == read_download(SAMPLE.read_bytes(), "clean")
    (tmp_path / FILE_NAME).write_bytes(data)
    record(Answers(tmp_path), TYPE, None, "restart")
    assert (reopened(tmp_path, TYPE), reopened(tmp_path, PICK).solved) == (Progress(), True)
    assert not Answers(tmp_path).contents().damaged


@pytest.mark.parametrize(
    "line",
    [
        "null",
        '{"a":' * 5000,
        "\0" * 50,
        '{"laplace_answers": 1, "time": "2026-01-01", "event": "hint", "question": "q"}',
        '{"laplace_answers": 1, "time": "2026-01-01T00:00Z", "event": "seed", "seed": "7"}',
        '{"laplace_answers": 1, "time": "2026-01-01T00:00Z", "event": ["hint"]}',
    ],
    ids=range(6),
)
def test_a_damaged_line_is_numbered_and_costs_no_other(line):
    first, rest = SAMPLE.read_text().split("\n", 1)
    contents = read_download(f"{first}\n{line}\n{rest}".encode(), "damaged")
    assert contents.entries == read_download(SAMPLE.read_bytes(), "clean").entries
    assert contents.damaged == (2,)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "holds no answers"),
        (b'{"cells": []}', "holds no answers"),
        (b"laplace_answers\n" * 2000, "not an answers file"),
        (b" " * (MAX_BYTES + 1), "over the limit"),
    ],
    ids=range(4),
)
def test_what_is_not_an_answers_file_is_refused_by_name(data, message):
    with pytest.raises(InputError, match=f"^essay.txt .*{message}"):
        read_download(data, "essay.txt")
