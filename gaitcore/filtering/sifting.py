"""Empirical mode decomposition: plain, masked and ensemble sifts."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.filtering.blocks import BLOCK, blockwise
from gaitcore.filtering.engines import ModeFinder, mode_finder
from gaitcore.filtering.settings import MOST_MODES, SiftSettings
from gaitcore.progress import Progress, no_progress
from gaitcore.recording import Floats

FIRST_MASK = 1 / (2 + 2**0.5)
"""Cycles a sample, about 0.29. At a ratio such as 0.3, neighbouring samples of a mask tie, and noise picks the peak."""
MASK_PHASES = 4
MOST_EFFORT = 5e10
_PACKAGE_EFFORT = 40
_ROUNDING = 1e-12


def sift(values: ArrayLike, max_imfs: int | None = None, settings: SiftSettings | None = None) -> Floats:
    """Split a signal into modes: a row a mode, the fastest first, and the residue last. The rows sum to it.

    Without `settings` this is the plain sift of Alkhatib et al., "A modified filtering model of VGRF gait
    signals": subtract the mean of the two cubic-spline envelopes until the squared change over the squared
    signal is at most 0.1. They do not say how ends and plateaus are treated. Here the extrema are mirrored at
    the ends, a plateau is one extremum at its middle, and the mean goes to the residue before sifting, so that
    an offset changes no mode. A signal with fewer than three extrema is all residue.

    Each stretch between NaNs is sifted by itself, and one of over 524,288 samples in overlapping blocks.

    Parameters
    ----------
    values : array
        The signal.
    max_imfs : int, optional
        The most modes to take out of it.
    settings : SiftSettings, optional

    Returns
    -------
    ndarray

    Examples
    --------
    >>> time_s = np.arange(1000) / 100
    >>> signal = np.sin(40 * time_s) + np.sin(3 * time_s)
    >>> modes = sift(signal, max_imfs=2)
    >>> modes.shape, np.allclose(modes.sum(axis=0), signal)
    ((3, 1000), True)
    """
    try:
        signal = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InvalidValueError("The signal must be a row of numbers.") from error
    if signal.ndim != 1:
        raise InvalidValueError(f"The signal has shape {signal.shape}, but must be one row.")
    settings = settings or SiftSettings(sift="plain")
    if max_imfs is not None:
        settings = replace(settings, max_modes=min(max_imfs, MOST_MODES))
    return decompose(signal, settings)


def decompose(values: Floats, settings: SiftSettings, progress: Progress = no_progress) -> Floats:
    require_within_limit(len(values), settings)
    require_finite(values)
    most = _most_modes(len(values), settings)
    rows, count = blockwise(
        values, lambda piece, into, within: sift_piece(piece, into[:most], settings, within), most + 1, progress
    )
    rows = rows[: count + 1]
    np.subtract(values, rows[:count].sum(axis=0), out=rows[count])
    rows[:, np.flatnonzero(np.isnan(values))] = np.nan
    return rows


def effort(samples: float, settings: SiftSettings) -> float:
    """Samples times the modes that are taken out of each, counting the `emd` package's as 40."""
    sifts = {"plain": 1, "masked": MASK_PHASES, "ensemble": 2 * settings.pairs}[settings.sift]
    return samples * sifts * _most_modes(int(samples), settings) * (_PACKAGE_EFFORT if settings.engine == "emd" else 1)


def require_within_limit(samples: int, settings: SiftSettings) -> None:
    if effort(samples, settings) > MOST_EFFORT:
        raise LimitError(
            f"This sift of {samples:,} samples would take many minutes. "
            "Use Gaitcore's engine, fewer ensemble pairs or fewer IMFs."
        )


def require_finite(values: Floats) -> None:
    if np.isinf(values).any():
        raise InvalidValueError("The signal holds an infinite value. Mark a missing sample as NaN.")


def count_extrema(values: Floats) -> int:
    """A plateau counts once, and nothing counts across a gap."""
    steps = np.diff(values)
    direction = np.sign(steps[steps != 0])
    return int((direction[1:] * direction[:-1] < 0).sum())


def _most_modes(samples: int, settings: SiftSettings) -> int:
    """Each mode is about half as fast as the last, so their number grows with the logarithm of the length."""
    return min(settings.max_modes or MOST_MODES, min(samples, BLOCK).bit_length() + 2)


def sift_piece(piece: Floats, modes: Floats, settings: SiftSettings, progress: Progress = no_progress) -> int:
    """Write the modes of a piece with no gap into rows of zeros, and count them."""
    if len(piece) < 5:
        return 0
    rest, find = piece - piece.mean(), mode_finder(settings, len(piece))
    if settings.sift == "plain":
        return _plain(rest, modes, find, progress)
    # Masks and noise would give even a straight line modes.
    if count_extrema(piece[:1000]) < 3 and count_extrema(piece) < 3:
        return 0
    if settings.sift == "masked":
        return _masked(rest, modes, find, progress)
    return _ensemble(rest, modes, find, settings, progress)


def _plain(rest: Floats, modes: Floats, find: ModeFinder, progress: Progress = no_progress) -> int:
    negligible = _ROUNDING * np.ptp(rest)
    for count, mode in enumerate(modes):
        progress(count / len(modes))
        # The ends rule out most signals at no cost; what is left of a pure tone is only rounding error.
        if (abs(rest[0] - rest[-1]) <= negligible and np.ptp(rest) <= negligible) or not find(rest, mode):
            return count
        rest -= mode
    return len(modes)


def _masked(rest: Floats, modes: Floats, find: ModeFinder, progress: Progress) -> int:
    """A tone added before each sift gives flat stretches extrema, so a mode takes nothing much slower than it.

    The tone is as high as the signal's standard deviation, and its four phases cancel in the mean.
    """
    height, found = rest.std(), np.empty(len(rest))
    for count, mode in enumerate(modes):
        progress(count / len(modes))
        cycles = FIRST_MASK / 2**count
        if cycles * len(rest) < 2.5:
            return count
        tone = _tone(cycles, len(rest), height)
        for mask in (tone.real, tone.imag):
            for masked in (rest + mask, rest - mask):
                if not find(masked, found):
                    mode[:] = 0
                    return count
                mode += found
        mode /= MASK_PHASES
        rest -= mode
    return len(modes)


def _tone(cycles: float, length: int, height: float) -> np.ndarray:
    """A complex tone, as the outer product of two short ones: a sine for each sample would cost more than the sift."""
    side = int(length**0.5) + 1
    turn = 2j * np.pi * cycles * np.arange(side)
    return np.outer(height * np.exp(turn * side), np.exp(turn)).ravel()[:length]


def _ensemble(rest: Floats, modes: Floats, find: ModeFinder, settings: SiftSettings, progress: Progress) -> int:
    """The mean of plain sifts with noise. Each noise is added and subtracted, so none of it stays in the sum."""
    rng, size = np.random.default_rng(settings.seed), settings.noise_share * rest.std()
    trial, most = np.empty(modes.shape), 0
    for pair in range(settings.pairs):
        progress(pair / settings.pairs)
        noise = size * rng.standard_normal(len(rest))
        for noisy in (rest + noise, rest - noise):
            count = _plain(noisy, trial, find)
            modes[:count] += trial[:count]
            most = max(most, count)
    modes[:most] /= 2 * settings.pairs
    return most
