"""From a column of times to a sampling rate, and each row's place on a uniform time base."""

import numpy as np

from gaitcore.errors import LimitError, ReadError
from gaitcore.readers.questions import NeedsRateError
from gaitcore.recording import Floats, Ints

_MOST_SAMPLES_PER_ROW = 50


def timebase(time_s: Floats, name: str) -> tuple[float, Ints]:
    """The rate, and the sample number of each row. Rounded times and gaps do not change the rate."""
    steps = np.diff(time_s)
    if (steps < 0).any():
        row = int((steps < 0).argmax())
        raise ReadError(
            f'"{name}" runs backward, from {time_s[row]:g} to {time_s[row + 1]:g}. Save each recording as its own file.'
        )
    if not (steps > 0).any() or (steps == 1).all():
        found = "counts samples (1, 2, 3)" if steps.any() else "does not advance"
        raise NeedsRateError(f'"{name}" {found}, so the sampling rate is unknown. Enter it, or pass --rate.')
    gaps = steps > 1.75 * np.percentile(steps[steps > 0], 75)
    period_s = steps[~gaps].mean()
    samples = np.concatenate([[0], np.cumsum(np.where(gaps, np.round(steps / period_s), 1))])
    if samples[-1] > _MOST_SAMPLES_PER_ROW * len(time_s) + 1e6:
        raise LimitError(f'"{name}" jumps by {steps.max():g} s, so nearly all of the recording would be a gap.')
    rate_hz = 1 / period_s
    return (round(rate_hz) if abs(rate_hz - round(rate_hz)) < 2e-4 * rate_hz else rate_hz), samples.astype(int)
