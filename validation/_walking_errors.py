"""How far each method's feet lie from the measured ones, with each person left out of the fit in turn."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from gaitcore.recording import SHEARS, Quantity
from gaitcore.walking.loads import COLUMNS, Load, shares_of
from gaitcore.walking.model import TransferModel
from gaitcore.walking.phases import Phases
from gaitcore.walking.settings import METHODS
from gaitcore.walking.shear import split_loads
from gaitcore.walking.split import Split, split_plate
from validation._walking_data import Trial, trials
from validation._walking_fit import fit


@cache
def without(person: str) -> TransferModel:
    return fit([trial for trial in trials() if trial.person != person])


def true_limits(trial: Trial) -> Phases:
    """The measured double supports, with the direction and belt speed that were found near each."""
    near = np.abs(trial.true.start[:, None] - trial.found.start).argmin(axis=1)
    return replace(trial.true, direction=trial.found.direction[near], belt_mm_s=trial.found.belt_mm_s[near])


def measure(trial: Trial, split: Split, loads: Mapping[Quantity, Load] | None = None) -> dict[str, object]:
    """Force over all double support, and CoP where a foot bears 100 N. Legs A and B may be either way round.

    `trailing_mm` is the paper's figure: the trailing foot's CoP, up to 80 % of double support.
    """
    force = np.array([foot.values for foot in split.force])
    order = [0, 1] if np.abs(force - trial.force_n).mean() <= np.abs(force[::-1] - trial.force_n).mean() else [1, 0]
    cop_mm = trailing_mm = np.nan
    if split.ap is not None and np.isfinite(trial.ap_mm).any():
        missed = np.abs(np.array([split.ap[leg].values for leg in order]) - trial.ap_mm)
        cop_mm = float(np.nanmean(missed[trial.both & (trial.force_n > 100)]))
        at, phase, time = trial.true.samples()
        trailing_mm = np.nanmean(missed[trial.trailing(trial.true)[phase], at][time <= 0.8])
    true, phases, to_ms = trial.true, split.phases, 1000 / trial.plate.rate_hz
    near = np.abs(true.start[:, None] - phases.start).argmin(axis=1) if len(phases) else np.empty(0, dtype=int)
    seen = (phases.start[near] < true.end) & (phases.end[near] > true.start) if len(phases) else near > 0
    shears = {}
    for quantity, true_n in zip(SHEARS, trial.shear_n, strict=True) if loads else ():
        assert loads is not None
        feet, name = np.array([foot.values for foot in loads[quantity].feet]), COLUMNS[quantity]
        for key, found in ((name, feet), (f"plain_{name}", feet.sum(axis=0) * shares_of(split.force))):
            shears[key] = np.abs(found[order] - true_n)[:, trial.both].mean()
    return shears | {
        "force_n": np.abs(force[order] - trial.force_n)[:, trial.both].mean(),
        "cop_mm": cop_mm,
        "trailing_mm": trailing_mm,
        "start_ms": (phases.start[near] - true.start[: len(near)])[seen] * to_ms,
        "end_ms": (phases.end[near] - true.end[: len(near)])[seen] * to_ms,
        "true": len(true),
        "found": int(seen.sum()),
        "invented": int((~trial.both[(phases.start + phases.end) // 2]).sum()),
        "named": bool(split.legs.named.any()),
        "swapped": bool(split.legs.named.any()) and order != [0, 1],
    }


@cache
def errors(given_limits: bool = False) -> pd.DataFrame:
    """A row for each method and trial."""
    rows = []
    for trial in trials():
        limits = true_limits(trial) if given_limits else None
        for method in METHODS:
            split = split_plate(trial.plate, method, without(trial.person), limits)
            wanted = method in ("lever", "force") and not given_limits
            loads = split_loads(trial.plate, split, trial.whole, {}, without(trial.person)) if wanted else None
            rows.append({"method": method, "place": trial.place, "name": trial.name, **measure(trial, split, loads)})
    return pd.DataFrame(rows)


def mean_errors_n() -> dict[str, dict[str, float]]:
    means = errors().groupby(["method", "place"])["force_n"].mean().round(1)
    return {method: means[method].to_dict() for method in METHODS}
