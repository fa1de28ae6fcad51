"""Filtering: classical and EMD filters (Alkhatib and colleagues), and what each does to a signal's measures."""

from gaitcore.filtering.analysis import compare_filters
from gaitcore.filtering.applying import apply_filter
from gaitcore.filtering.settings import Filter, FilteringSettings, SiftSettings
from gaitcore.filtering.sifting import sift

__all__ = ["Filter", "FilteringSettings", "SiftSettings", "apply_filter", "compare_filters", "sift"]
