"""Pictures of problems and solutions: Matplotlib figures, and inline SVG for the widgets."""

from laplace_lessons.figures.canvas import DescribedFigure
from laplace_lessons.figures.diagnosis import diagnosis_svg, failure_svg
from laplace_lessons.figures.plates import plate_svg
from laplace_lessons.figures.plots import plot

__all__ = ["DescribedFigure", "diagnosis_svg", "failure_svg", "plate_svg", "plot"]
