"""State a plate, and solve it by separation of variables. docs/solver.md gives the method."""

from laplace_lessons.solver.data import Profile
from laplace_lessons.solver.edges import Convective, Edge, Gradient, Insulated
from laplace_lessons.solver.plates import Plate
from laplace_lessons.solver.problems import Problem, Transient
from laplace_lessons.solver.shapes import Annulus, Disk, HalfDisk, Rectangle, Sector, Strip
from laplace_lessons.solver.solving import Solution, solve
from laplace_lessons.solver.steady import SteadySolution
from laplace_lessons.solver.transient import TransientSolution

__all__ = [
    "Annulus",
    "Convective",
    "Disk",
    "Edge",
    "Gradient",
    "HalfDisk",
    "Insulated",
    "Plate",
    "Problem",
    "Profile",
    "Rectangle",
    "Sector",
    "Solution",
    "SteadySolution",
    "Strip",
    "Transient",
    "TransientSolution",
    "solve",
]
