"""Change over time: between an athlete's sessions, and within one long effort."""

from gaitcore.trends.change import Change, judge_change
from gaitcore.trends.fatigue import FatigueResult, fatigue_in_blocks, fatigue_in_series
from gaitcore.trends.slope import Slope, fit_slope
from gaitcore.trends.summary import Session, summarise

__all__ = [
    "Change",
    "FatigueResult",
    "Session",
    "Slope",
    "fatigue_in_blocks",
    "fatigue_in_series",
    "fit_slope",
    "judge_change",
    "summarise",
]
