"""The notebook's widgets. Each is imported on first use, so a quiz does not load the explorer."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from laplace_lessons.widgets.explorer import explore
    from laplace_lessons.widgets.overview import progress
    from laplace_lessons.widgets.polling import poll
    from laplace_lessons.widgets.practising import practice
    from laplace_lessons.widgets.quizzes import quiz

__all__ = ["explore", "poll", "practice", "progress", "quiz"]

_HOME_OF = {
    "explore": "explorer",
    "poll": "polling",
    "practice": "practising",
    "progress": "overview",
    "quiz": "quizzes",
}


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)
