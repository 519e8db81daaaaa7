"""Separation of variables on plates: a solver, figures and quizzes for Jupyter.

Each public name is imported on first use, so that importing the package is instant.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "errors": ("InputError", "AccuracyWarning"),
    "formulas": ("parse", "equivalent"),
    "solver": (
        "Rectangle",
        "Strip",
        "HalfDisk",
        "Sector",
        "Disk",
        "Annulus",
        "Transient",
        "Gradient",
        "Insulated",
        "Convective",
        "solve",
    ),
    "tutor": ("check", "derive"),
    "figures": ("plot",),
    "widgets": ("quiz", "practice", "progress", "explore", "poll"),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return list(__all__)
