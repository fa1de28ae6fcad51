"""Left against right: any table of steps to indices, intervals, drift and a verdict."""

from gaitcore.symmetry.compare import Asymmetry, Comparison, compare_legs
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.indices import INDICES
from gaitcore.symmetry.metrics import Metric, Reference
from gaitcore.symmetry.result import SymmetryResult
from gaitcore.symmetry.settings import ComparisonSettings

__all__ = [
    "INDICES",
    "Asymmetry",
    "Comparison",
    "ComparisonSettings",
    "Metric",
    "Reference",
    "StepEdits",
    "SymmetryResult",
    "compare_legs",
]
