"""Check a recording before it is trusted: gaps, clipping, drift, sampling rate, and force against mass."""

from gaitcore.quality.assessment import assess_quality

__all__ = ["assess_quality"]
