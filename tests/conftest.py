"""Settings that all the tests share."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

# The same examples on every run, and no verdict that depends on how busy the machine is.
settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(request, monkeypatch, tmp_path_factory):
    """Answers are saved in the working folder, so no test may share one or use the checkout."""
    if Path.cwd() == request.config.invocation_params.dir:
        monkeypatch.chdir(tempfile.mkdtemp(dir=tmp_path_factory.getbasetemp()))


def pytest_collection_modifyitems(items):
    # Once started, Playwright keeps an event loop running, and no other test could start its own.
    browser = Path(__file__).parent / "browser"
    # The lessons take longest, so they lead the browser tests and both workers finish together.
    items.sort(key=lambda i: i.path.is_relative_to(browser) * (2 - ("lessons" in i.path.name)))
