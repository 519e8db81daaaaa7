"""Teaching from a problem: its worked solution, and the diagnosis of a student's own formula."""

from laplace_lessons.tutor.derivation.deriving import derive
from laplace_lessons.tutor.derivation.steps import Derivation
from laplace_lessons.tutor.diagnosis.checking import check
from laplace_lessons.tutor.diagnosis.verdict import Condition, Verdict

__all__ = ["Condition", "Derivation", "Verdict", "check", "derive"]
