"""Teaching from a problem: the diagnosis of a student's own formula."""

from laplace_lessons.tutor.diagnosis.checking import check
from laplace_lessons.tutor.diagnosis.verdict import Condition, Verdict

__all__ = ["Condition", "Verdict", "check"]
