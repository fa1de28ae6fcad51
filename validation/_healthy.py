"""The healthy people behind each reference, and the limits that they give."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import pandas as pd

import gaitcore
from gaitcore.recording import Quantity, Recording
from gaitcore.running.metrics import RUNNING
from gaitcore.symmetry.compare import Comparison
from gaitcore.symmetry.limits import Limits, build_limits
from gaitcore.symmetry.metrics import Reference
from gaitcore.symmetry.result import GaitResult
from gaitcore.walking import WalkingSettings, analyse_walking
from gaitcore.walking.metrics import WALKING
from validation import _walking_data, running
from validation._data import reference_data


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
            # Fore-aft force in two steps shows mostly whether the walker was speeding up, so it sets no limit.
            if trial.place == "overground":
                yield trial.person, Recording(tuple(trial.two_plates.select(Quantity.VERTICAL_FORCE)))
        return
    folder = reference_data() / "insoles"
    for walk in pd.read_csv(folder / "truth" / "walks.csv").query("group == 'control'").to_dict("records"):
        yield walk["participant"], gaitcore.read(folder / walk["file"])


@cache
def healthy(key: str) -> list[Healthy]:
    """The recordings of the reference with this key."""
    if key == RUNNING.key:
        return [Healthy(trial.runner, trial.recording, trial.result) for trial in running.trials()]
    settings = WalkingSettings(sensors="plates" if key == WALKING.key else "feet")
    return [Healthy(person, each, analyse_walking(each, settings)) for person, each in _walkers(key == WALKING.key)]


@cache
def _limits(key: str, without: str | None) -> Limits:
    found = healthy(key)
    own = [(each.person, indices(each.result.comparison)) for each in found if each.person != without]
    return build_limits(own, found[0].result.comparison.reference)


def limits(reference: Reference, without: str | None = None) -> Limits:
    return _limits(reference.key, without)
