"""Left against right: any table of steps to indices, intervals, drift and a verdict."""

from gaitcore.symmetry.edits import StepEdits

__all__ = ["StepEdits"]
