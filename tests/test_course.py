"""A student's copy of the course gains what it lacks and never loses anything."""

import errno
import io
import os
from pathlib import Path

import pytest

from laplace_lessons.course import FIRST_LESSON, copy_course, default_folder
from laplace_lessons.errors import InputError

LESSON, BANK = Path(FIRST_LESSON), Path("banks/plates.md")
needs_links = pytest.mark.skipif(os.name == "nt", reason="Links need privileges on Windows.")


@pytest.fixture
def source(tmp_path):
    (tmp_path / "source/banks").mkdir(parents=True)
    (tmp_path / "source" / LESSON).write_text("lesson")
    (tmp_path / "source" / BANK).write_text("bank")
    return tmp_path / "source"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "mine").mkdir()
    return tmp_path / "mine"


def test_a_new_folder_gets_the_notebooks_and_banks(source, tmp_path):
    folder = tmp_path / "Wärme lehre" / "week 1"
    assert copy_course(source, folder).added == (LESSON, BANK)
    assert [(folder / name).read_text() for name in (LESSON, BANK)] == ["lesson", "bank"]


@pytest.mark.parametrize("work", ["my notes", ""])
def test_an_edited_file_is_kept_and_a_deleted_one_comes_back(source, folder, work):
    copy_course(source, folder)
    (folder / LESSON).write_text(work)
    (folder / BANK).unlink()
    copy = copy_course(source, folder)
    assert (copy.added, copy.unchanged, copy.kept) == ((BANK,), (), (LESSON,))
    assert (folder / LESSON).read_text() == work


def test_a_second_copy_changes_nothing(source, folder):
    copy_course(source, folder)
    copy = copy_course(source, folder)
    assert (copy.added, copy.unchanged, copy.kept) == ((), (LESSON, BANK), ())


@needs_links
def test_a_dangling_link_is_kept_and_not_written_through(source, folder, tmp_path):
    (folder / LESSON).symlink_to(tmp_path / "elsewhere")
    assert copy_course(source, folder).kept == (LESSON,)
    assert not (tmp_path / "elsewhere").exists()


@needs_links
def test_a_dangling_link_in_place_of_a_folder_is_named(source, folder, tmp_path):
    (folder / "banks").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="banks, but a file or a broken link"):
        copy_course(source, folder)
    assert not (tmp_path / "elsewhere").exists()


def test_checkpoints_and_a_nested_copy_are_not_part_of_the_course(source, folder):
    for litter in (".ipynb_checkpoints", "laplace-course"):
        (source / litter).mkdir()
        (source / litter / LESSON).write_text("old")
    assert copy_course(source, folder).added == (LESSON, BANK)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no read-only folders of this kind.")
def test_a_read_only_folder_is_refused_with_the_reason(source, folder):
    folder.chmod(0o555)
    user = os.geteuid()
    os.seteuid(user or 65534)  # Root may write anywhere.
    try:
        with pytest.raises(InputError, match=r"mine: Permission denied\. Name a folder"):
            copy_course(source, folder)
    finally:
        os.seteuid(user)


def test_a_full_disk_leaves_no_half_written_notebook(source, folder, monkeypatch):
    class Full(io.FileIO):
        def write(self, content):
            super().write(content[:2])
            raise OSError(errno.ENOSPC, "No space left on device")

    def opened(path, mode, **_):
        return Full(path, mode)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", opened)
        with pytest.raises(InputError, match="No space left"):
            copy_course(source, folder)
    assert copy_course(source, folder).added == (LESSON, BANK)


def test_starting_inside_a_copy_uses_that_copy(source, folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert default_folder(source) == folder / "laplace-course"
    copy_course(source, folder)
    assert default_folder(source) == folder


def test_starting_among_the_originals_does_not_work_on_them(source, monkeypatch):
    monkeypatch.chdir(source)
    assert default_folder(source) == source / "laplace-course"
