"""Fit the walking model to recordings in which both feet were measured. Each person has an equal say."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from gaitcore.recording import SHEARS, Floats
from gaitcore.walking import shear
from gaitcore.walking.double_support import pace
from gaitcore.walking.legs import leading_legs
from gaitcore.walking.lever import anchors, terms
from gaitcore.walking.model import TransferModel, on_curve
from gaitcore.walking.split import Split
from validation._walking_data import Trial

SHARE_DEGREE = 15
_PATH_DEGREE = 3
_RIDGE = 1e-5
_SHEAR_RIDGE = 1e-3


def fit(trials: Sequence[Trial]) -> TransferModel:
    """Kimura's polynomial is fitted as theirs was: to healthy overground walkers, between true limits."""
    counts = Counter(trial.person for trial in trials)
    say = np.array([1 / counts[trial.person] for trial in trials])
    share = np.mean([_share_curve(trial) for trial in trials if trial.place == "overground"], axis=0)
    misses = [np.mean((found - on_curve(share, time)) ** 2) for time, found in map(_shares, trials)]
    paths, spreads = zip(*(_paths(trials, say, axis) for axis in (0, 1)), strict=True)
    spread = np.sqrt(np.average(misses, weights=say))
    return TransferModel(share, spread, np.array(paths), np.array(spreads), _length(trials, say), _shear(trials, say))


@cache
def _shares(trial: Trial) -> tuple[Floats, Floats]:
    at, phase, time = trial.true.samples()
    return time, trial.force_n[trial.trailing(trial.true)[phase], at] / trial.force_n[:, at].sum(axis=0)


def _share_curve(trial: Trial) -> Floats:
    time, share = _shares(trial)
    return chebyshev.chebfit(2 * time - 1, share, SHARE_DEGREE)


@cache
def _equations(trial: Trial, axis: int) -> tuple[Floats, Floats, Floats, Floats]:
    """The moment's balance at each sample, and the normal equations of those and of each foot's own path.

    All are divided by the phase's length, since a longer extension misses by more. Only the fore-aft path
    of each foot was measured; the lateral one rests on the balance alone.
    """
    plate, phases = trial.plate, trial.found
    at, phase, time = phases.samples()
    rows = np.array([trial.trailing(phases)[phase], 1 - trial.trailing(phases)[phase]])
    loads = trial.force_n[rows, at].clip(0)
    loads = loads / loads.sum(axis=0) / ((phases.end - phases.start) / plate.rate_hz)[phase]
    basis = chebyshev.chebvander(2 * time - 1, _PATH_DEGREE)
    design = np.einsum("fs,fts,sb->sftb", loads, terms(plate, phases, axis)[:, :, phase], basis)
    anchored, measured = anchors(plate, phases, axis, at, phase), plate.ml_mm if axis else plate.ap_mm
    assert measured is not None
    balance, moment = design.reshape(len(at), -1), (loads * (measured[at] - anchored)).sum(axis=0)
    left, right = [balance], [moment]
    for foot in (0, 1) if axis == 0 else ():
        own = loads[foot] * (trial.ap_mm[rows[foot], at] - anchored[foot])
        left.append((design * (np.arange(2) == foot)[:, None, None]).reshape(len(at), -1)[np.isfinite(own)])
        right.append(own[np.isfinite(own)])
    every, targets = np.concatenate(left), np.concatenate(right)
    return balance, moment, every.T @ every / len(at), every.T @ targets / len(at)


def _paths(trials: Sequence[Trial], say: Floats, axis: int) -> tuple[Floats, float]:
    equations = [_equations(trial, axis) for trial in trials]
    normal, target = (np.average([each[at] for each in equations], axis=0, weights=say) for at in (2, 3))
    solved = np.linalg.lstsq(normal + _RIDGE * np.diag(np.diag(normal)), target)[0]
    misses = [np.mean((balance @ solved - moment) ** 2) for balance, moment, *_ in equations]
    return solved.reshape(2, -1, _PATH_DEGREE + 1), float(np.sqrt(np.average(misses, weights=say)))


def _length(trials: Sequence[Trial], say: Floats) -> Floats:
    """Double support's share of the step, against the valley."""
    step_s, valley = np.concatenate([pace(trial.plate, trial.true) for trial in trials], axis=1)
    length_s = np.concatenate([(trial.true.end - trial.true.start) / trial.plate.rate_hz for trial in trials])
    counts = np.array([len(trial.true) for trial in trials])
    return np.polynomial.polynomial.polyfit(valley, length_s / step_s, 2, w=np.sqrt(np.repeat(say / counts, counts)))


@cache
def _shear_equations(trial: Trial, axis: int) -> tuple[Floats, Floats]:
    """On the measured vertical forces, so that this fit does not rest on the other."""
    plate, phases = trial.plate, trial.found
    (at, phase, time), trailing = phases.samples(), trial.trailing(phases)
    loads = trial.force_n.clip(0)
    left, right = plate.smooth_n * loads / loads.sum(axis=0).clip(1)
    legs = replace(leading_legs(plate, phases), leg=1 - trailing)
    split = Split("measured", (plate.raw, plate.raw), (left, right), None, None, phases, legs, np.empty(0, np.intp))
    plain, terms = shear.terms(plate, split, trial.whole[SHEARS[axis]])
    design = np.einsum("ts,sb->stb", terms, chebyshev.chebvander(2 * time - 1, _PATH_DEGREE)).reshape(len(at), -1)
    return design.T @ design / len(at), design.T @ (trial.shear_n[axis, trailing[phase], at] - plain) / len(at)


def _shear(trials: Sequence[Trial], say: Floats) -> Floats:
    curves = []
    for axis in (0, 1):
        equations = [_shear_equations(trial, axis) for trial in trials]
        normal, target = (np.average([each[at] for each in equations], axis=0, weights=say) for at in (0, 1))
        curves.append(np.linalg.solve(normal + _SHEAR_RIDGE * np.diag(np.diag(normal)), target))
    return np.reshape(curves, (2, -1, _PATH_DEGREE + 1))
