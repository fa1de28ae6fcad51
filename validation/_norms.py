"""The healthy people behind the profile's norms: a row for each recording and measure."""

from dataclasses import replace
from functools import cache

import pandas as pd

import gaitcore
from gaitcore.profile.measures import measure_profile
from gaitcore.profile.norms import Norm, fit_norm
from gaitcore.profile.placing import OWN_PACE, OWN_PACE_M_S
from gaitcore.running import RunningSettings, analyse_running
from gaitcore.symmetry.result import GaitResult
from gaitcore.walking import analyse_walking
from gaitcore.walking.metrics import WALKING
from validation import _healthy, _walking_data, running
from validation._data import reference_data

_FROM_THE_OTHER_LAB = ("cadence", "step_length", "braking_impulse", "propulsive_peak")
"""Its force was filtered before it was saved, which these hardly feel."""
_FEWEST_PEOPLE = 6


@cache
def other_lab() -> list[tuple[str, float, GaitResult]]:
    paths = sorted((reference_data() / "running-other-lab").glob("*.csv"))
    return [(f"other {x.stem[:-3]}", int(x.stem[-2:]) / 10, analyse_running(gaitcore.read(x))) for x in paths]


def _values(result: GaitResult, speed_m_s: float | None) -> dict[str, float]:
    steps = result.counted
    return measure_profile(steps, result.curves_n[steps.index], result.gait, speed_m_s, result.mass.kg)


def _runners() -> list[tuple[str, float, dict[str, float]]]:
    found = []
    rule = next(each for each in RunningSettings.declarations() if each.name == "loading_rule")
    for trial in running.trials():
        speed_m_s = trial.recording.conditions.speed_m_s or 0
        values = _values(trial.result, speed_m_s)
        for choice in (rule.choices or {}).keys() - {rule.default}:
            other = _values(analyse_running(trial.recording, RunningSettings(loading_rule=choice)), speed_m_s)
            values |= {f"loading_rate/{choice}": other["loading_rate"]} if "loading_rate" in other else {}
        found.append((trial.runner, speed_m_s, values))
    for person, speed_m_s, result in other_lab():
        values = _values(result, speed_m_s)
        found.append((person, speed_m_s, {key: values[key] for key in _FROM_THE_OTHER_LAB if key in values}))
    # Their contact times were taken at the authors' own threshold and filter, so they are left out.
    for row in pd.read_csv(reference_data() / "running-norms" / "collegiate.csv").to_dict("records"):
        values = {"cadence": row["cadence_spm"], "peak_force": row["peak_bw"]}
        values["step_length"] = 60 * row["speed_m_s"] / row["cadence_spm"]
        found.append((f"collegiate {row['participant']}", row["speed_m_s"], values))
    return found


def _walkers() -> list[tuple[str, float, dict[str, float]]]:
    results = [(x.person, analyse_walking(x.recording)) for x in _walking_data.trials() if x.place == "overground"]
    return [(person, speed, _values(own, speed)) for person, own in results if (speed := own.profile.speed_m_s)]


@cache
def rows(reference: str) -> pd.DataFrame:
    if reference == OWN_PACE:
        own = [(each.person, each.result.profile.measures) for each in _healthy.healthy(reference)]
        found = [(person, 1.0, {key: x.value for key, x in placed.items()}) for person, placed in own]
    else:
        found = _walkers() if reference == WALKING.key else _runners()
    listed = [(person, speed, *each) for person, speed, values in found for each in values.items()]
    return pd.DataFrame(listed, columns=["person", "speed_m_s", "key", "value"])


def fitted(reference: str) -> dict[str, Norm]:
    groups = rows(reference).groupby("key")
    found = {str(key): fit_norm(str(key), own) for key, own in groups if own["person"].nunique() >= _FEWEST_PEOPLE}
    if reference != OWN_PACE:
        return found
    return {key: replace(x, slowest_m_s=OWN_PACE_M_S[0], fastest_m_s=OWN_PACE_M_S[1]) for key, x in found.items()}
