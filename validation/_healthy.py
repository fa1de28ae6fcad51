"""The healthy people behind each reference, and the limits that they give."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy import special

import gaitcore
from gaitcore.analyses.symmetry import REFERENCES
from gaitcore.recording import Recording
from gaitcore.running import analyse_running
from gaitcore.running.metrics import RUNNING
from gaitcore.symmetry.compare import Comparison
from gaitcore.symmetry.limits import Limits, build_limits
from gaitcore.symmetry.metrics import Reference
from gaitcore.symmetry.result import GaitResult
from gaitcore.walking import WalkingSettings, analyse_walking
from gaitcore.walking.metrics import WALKING, WALKING_WITH_SENSORS
from validation import _walking_data, running
from validation._data import reference_data

OTHER_LAB = "running-other-lab"
PATIENTS = ("stroke", "knee")
_LENDERS = {RUNNING.key: [OTHER_LAB], WALKING.key: [WALKING_WITH_SENSORS.key]}
_FEWEST_LENDERS = 5


@dataclass(frozen=True)
class Healthy:
    person: str
    recording: Recording
    result: GaitResult


def indices(comparison: Comparison) -> dict[str, float]:
    return {key: found.index()[0] for key, found in comparison.metrics.items()}


def _walkers(on_plates: bool) -> Iterator[tuple[str, Recording]]:
    if on_plates:
        for trial in _walking_data.trials():
            if trial.place == "overground":
                yield trial.person, trial.two_plates
            elif not trial.person.endswith(PATIENTS):
                yield trial.person, trial.recording
        return
    folder = reference_data() / "insoles"
    for walk in pd.read_csv(folder / "truth" / "walks.csv").query("group == 'control'").to_dict("records"):
        yield walk["participant"], gaitcore.read(folder / walk["file"])


@cache
def healthy(key: str) -> list[Healthy]:
    """The recordings of the reference with this key."""
    if key == RUNNING.key:
        return [Healthy(trial.runner, trial.recording, trial.result) for trial in running.trials()]
    if key == OTHER_LAB:
        runs = {path.stem: gaitcore.read(path) for path in sorted((reference_data() / key).glob("*.csv"))}
        return [Healthy(name.split("_")[0], each, analyse_running(each)) for name, each in runs.items()]
    settings = WalkingSettings(sensors="plates" if key == WALKING.key else "feet")
    return [Healthy(person, each, analyse_walking(each, settings)) for person, each in _walkers(key == WALKING.key)]


def table(key: str, without: str | None) -> pd.DataFrame:
    """Each recording's indices, by person. Those of single steps become an estimate of the person's mean."""
    found = [each for each in healthy(key) if each.person != without]
    table = pd.DataFrame([indices(each.result.comparison) for each in found], [each.person for each in found])
    single = np.array([min(each.result.comparison.counts) < 2 for each in found])
    return pd.concat([table[~single], _without_step_scatter(table[single])]) if single.any() else table


def _without_step_scatter(trials: pd.DataFrame) -> pd.DataFrame:
    """Two trials share only the person's own asymmetry, so the mean of their product is its variance.

    One standard error is added to that, and each person's mean is drawn in to fit it.
    """
    people = trials.groupby(level=0)
    products = people.prod(min_count=2)
    variance = products.mean().clip(lower=0) + products.sem()
    return people.mean() * np.sqrt(variance / (people.mean() ** 2).mean()).clip(upper=1)


@cache
def _limits(key: str, without: str | None) -> Limits:
    reference, own = REFERENCES[key], table(key, without)
    built = build_limits(((person, row.to_dict()) for person, row in own.iterrows()), reference)
    scales = dict(built.calibration.scales)
    # A measure that too few of the reference have takes its spread from other healthy people.
    for others in (*(table(each, without) for each in _LENDERS.get(key, ())), own):
        squares = (others**2).groupby(level=0).mean()
        counts = squares.count()
        for metric in reference.metrics:
            if (
                metric.can_flag
                and metric.key not in scales
                and (people := counts.get(metric.key, 0)) >= _FEWEST_LENDERS
            ):
                fewer = max(special.stdtrit(people, 0.975) / special.stdtrit(built.people, 0.975), 1)
                scales[metric.key] = float(np.sqrt(squares[metric.key].mean()) * metric.allowance * fewer)
    if key == WALKING.key:
        # Only three of the walkers take steps enough, and they differ as much in length as in time.
        scales["step_length"] = scales["step_time"]
    calibration = replace(built.calibration, scales=scales)
    return Limits(calibration.thresholds(), built.recordings, calibration)


def limits(reference: Reference, without: str | None = None) -> Limits:
    return _limits(reference.key, without)
