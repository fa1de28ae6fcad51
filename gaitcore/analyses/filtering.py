"""Filtering."""

import numpy as np

from gaitcore.analyses._base import Analysis, Context, Profile
from gaitcore.filtering import FilteringSettings, compare_filters, sift
from gaitcore.filtering.result import FilteringResult
from gaitcore.filtering.sifting import effort
from gaitcore.filtering.spectra import hilbert_huang
from gaitcore.filtering.studied import MOST_STUDIED
from gaitcore.recording import Recording

_EFFORT_OF_A_SECOND = 1e8


def _method(recording: Recording, settings: FilteringSettings, context: Context) -> FilteringResult:
    return compare_filters(recording, settings, context.progress)


def _is_long(profile: Profile, settings: FilteringSettings) -> bool:
    return effort(min(profile.duration_s * profile.rate_hz, MOST_STUDIED), settings) > _EFFORT_OF_A_SECOND


def _warm_up() -> None:
    """Compile the sift or load it from the cache, and do the same for what the `emd` package compiles."""
    hilbert_huang(sift(np.random.default_rng(0).normal(size=200))[:-1], 100.0)


WARM_UP = _warm_up

ANALYSIS = Analysis(
    name="filtering",
    title="Filtering",
    settings=FilteringSettings,
    method=_method,
    lacks=lambda profile: None,
    fit=lambda profile: 0.1,
    is_long=_is_long,
    takes_filter=False,
)
