"""A researcher's own measures, added to a finished result."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError
from gaitcore.notices import statement
from gaitcore.recording import Floats, Recording
from gaitcore.symmetry.compare import Comparison, compare_legs
from gaitcore.symmetry.metrics import Metric
from gaitcore.symmetry.result import GaitResult
from gaitcore.symmetry.settings import ComparisonSettings


@dataclass(frozen=True, eq=False)
class Step:
    """One step, from contact to toe-off, as a `Measure` gets it.

    Parameters
    ----------
    time_s : ndarray
        Each sample's time since contact.
    force_n : ndarray
        That leg's vertical force, zeroed and not smoothed. In overground trials it is the stance curve's 101 points.
    weight_n : float
        Body weight, or NaN if it is not known.
    row : pandas.Series
        Its row in the table of steps, with `side`, `contact_s` and the other measures.
    recording : Recording
        Every channel over the same time, as it was read. On one plate, that includes the other foot.

    Examples
    --------
    >>> import gaitcore
    >>> def time_to_peak_ms(step: gaitcore.Step) -> float:
    ...     return 1000 * step.time_s[step.force_n.argmax()]
    >>> own = gaitcore.Measure("Time to peak", "ms", time_to_peak_ms)
    >>> result = gaitcore.analyse(gaitcore.sample_recording(), measures=[own])
    >>> "time_to_peak" in result.to_json()["metrics"]
    True
    """

    time_s: Floats
    force_n: Floats
    weight_n: float
    row: pd.Series
    recording: Recording


@dataclass(frozen=True)
class Measure:
    """A measure of your own, for `analyse`, `run_batch` and `run_study`. It is compared, but never flags anyone.

    Parameters
    ----------
    name : str
        In tables it is written in small letters with underscores.
    unit : str
        That of the function's value, which is not converted.
    function : callable
        Takes a `Step` and returns a number, or NaN where the step has none. Its docstring is the definition.
    decimals : int
        How many to show.

    Examples
    --------
    >>> import gaitcore
    >>> mean = gaitcore.Measure("Mean force", "BW", lambda step: step.force_n.mean() / step.weight_n)
    >>> result = gaitcore.analyse(gaitcore.sample_recording(asymmetry_pct=12), measures=[mean])
    >>> round(result.to_json()["metrics"]["mean_force"]["index_pct"])
    12
    """

    name: str
    unit: str
    function: Callable[[Step], float]
    decimals: int = 2

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not re.search(r"[^\W_]", self.name) or not callable(self.function):
            raise InvalidValueError("A measure takes a name, a unit and a function of one step, in that order.")


def with_measures(result: GaitResult, recordings: Sequence[Recording], measures: Sequence[Measure]) -> GaitResult:
    """`recordings` are those that gave the result. Steps that do not count get NaN."""
    steps, metrics, counted = result.steps.copy(), [], np.flatnonzero(result.steps["included"])
    for measure in measures:
        key = "_".join(re.findall(r"[^\W_]+", measure.name.casefold()))
        taken = {each.key for each in result.comparison.reference.metrics} | {*steps, *result.comparison.metrics}
        if key in taken or key.removesuffix("_cv") in taken:
            raise InvalidValueError(f'There is a measure or column "{key}" already. Give yours another name.')
        values = np.full(len(steps), np.nan)
        values[counted] = [_value(measure, _step(result, recordings, at)) for at in counted.tolist()]
        steps[key] = np.where(np.isfinite(values), values, np.nan)
        definition = " ".join((measure.function.__doc__ or "Defined by the researcher.").split())
        metrics.append(Metric(key, key, measure.name, measure.unit, definition, decimals=measure.decimals))
    said = statement("The researchers' own functions of each step gave: {names}.", names=[x.name for x in measures])
    result = replace(result, steps=steps, measuring=(*result.measuring, said))
    if not result.stages:
        return replace(result, comparison=_extended(result, metrics, result.settings, "trial"))
    stages = tuple(replace(x.stage, comparison=_extended(x, metrics, result.settings)) for x in result.by_stage)
    result = replace(result, stages=stages)
    return replace(result, comparison=result.stage.comparison)


def _step(result: GaitResult, recordings: Sequence[Recording], at: int) -> Step:
    row = result.steps.iloc[at]
    limits = row["contact_s"], row["toe_off_s"]
    if result.signals:
        force = result.signals.legs[row["leg"]].between(*limits)
        time_s, force_n = force.time_s, force.values
    else:
        time_s, force_n = np.linspace(*limits, result.curves_n.shape[1]), result.curves_n[at]
    recording = recordings[row.get("recording", 1) - 1].crop(*limits)
    return Step(time_s - limits[0], np.array(force_n, dtype=float), result.weight_n("bw") or np.nan, row, recording)


def _value(measure: Measure, step: Step) -> float:
    try:
        value = measure.function(step)
        return np.nan if value is None else float(value)
    except Exception as error:
        raise InvalidValueError(
            f'The measure "{measure.name}" gave no number for the step at {step.row["contact_s"]:.2f} s '
            f"({type(error).__name__}: {error}). Its function must return one number, or NaN."
        ) from error


def _extended(
    result: GaitResult, metrics: Sequence[Metric], settings: ComparisonSettings, trial: str | None = None
) -> Comparison:
    ours = result.comparison
    theirs = compare_legs(result.counted, replace(ours.reference, metrics=tuple(metrics)), settings, trial=trial)
    strides = ours.strides.assign(**{key: theirs.strides[key] for key in theirs.metrics})
    return replace(ours, metrics=ours.metrics | theirs.metrics, strides=strides)
