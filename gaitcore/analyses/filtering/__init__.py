"""Filtering."""

import numpy as np

from gaitcore.analyses._base import Analysis, Profile
from gaitcore.analyses.filtering.figures import plots
from gaitcore.analyses.filtering.tables import result_tables
from gaitcore.filtering import FilteringSettings, compare_filters, sift
from gaitcore.filtering.excerpt import LONGEST_EXCERPT
from gaitcore.filtering.result import FilteringResult
from gaitcore.filtering.sifting import effort

_EFFORT_OF_A_SECOND = 1e8


def _is_long(profile: Profile, settings: FilteringSettings) -> bool:
    return effort(min(profile.duration_s * profile.rate_hz, LONGEST_EXCERPT), settings) > _EFFORT_OF_A_SECOND


def _warm_up() -> None:
    """Compile the sift, or load it from the cache."""
    sift(np.random.default_rng(0).normal(size=200))


WARM_UP = _warm_up


ANALYSIS = Analysis(
    name="filtering",
    title="Filtering",
    settings=FilteringSettings,
    method=lambda recording, settings, context: compare_filters(recording, settings, context.progress),
    result=FilteringResult,
    plots=plots,
    tables=result_tables,
    unsuitable_reason=lambda profile: None,
    fit=lambda profile: 0.1,
    is_long=_is_long,
    takes_filter=False,
)
