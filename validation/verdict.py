"""The verdict: how often it flags healthy people, how often it finds a lighter leg, and its stages."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

import gaitcore
from gaitcore.analyses import Context
from gaitcore.analyses.symmetry import ANALYSIS, REFERENCES, THRESHOLDS, SymmetrySettings
from gaitcore.recording import Channel, Recording
from gaitcore.running.metrics import RUNNING
from gaitcore.symmetry.compare import Comparison, compare_legs
from gaitcore.symmetry.metrics import Reference
from gaitcore.symmetry.result import GaitResult
from gaitcore.symmetry.verdict import judge
from gaitcore.walking.metrics import WALKING, WALKING_WITH_SENSORS
from validation import _walking_data, running
from validation._data import reference_data
from validation._document import Section, markdown_table
from validation._healthy import Healthy, healthy, indices, limits

_SIDES = ("left", "right")
_SHORT_STEPS = 12


def _pct(flags: Iterable[bool]) -> str:
    return f"{100 * np.mean(list(flags)):.0f}"


def _alone(each: Healthy, reference: Reference, side: str = "left", gain: float = 1.0) -> Comparison:
    """Judged by limits from the other people, with one leg's peaks and impulses scaled by `gain`."""
    steps = each.result.counted.copy()
    steps.loc[steps["leg"] == _SIDES.index(side), ["peak_n", "impulse_ns"]] *= gain
    deciding = replace(reference, metrics=tuple(metric for metric in reference.metrics if metric.primary))
    return compare_legs(steps, deciding, thresholds=limits(reference, each.person).thresholds)


def _is_flagged(comparison: Comparison) -> bool:
    """An overground trial has one step of each leg and so no interval. Its size alone is held against the limit."""
    if min(comparison.counts) > 1:
        return judge(comparison).level == "unusual"
    return any(abs(found.index()[0]) > (found.metric.threshold_pct or np.inf) for found in comparison.primary)


def flagged_pct(reference: Reference, gain: float = 1.0) -> float:
    """Of recordings, with every person weighing the same, and each leg made the lighter one in turn."""
    rows = [
        (each.person, _is_flagged(_alone(each, reference, side, gain)))
        for each in healthy(reference.key)
        for side in (_SIDES if gain != 1 else _SIDES[:1])
    ]
    return float(100 * pd.DataFrame(rows).groupby(0)[1].mean().mean())


def _by_percentiles_pct(reference: Reference) -> float:
    found, primary = healthy(reference.key), [metric.key for metric in reference.metrics if metric.primary]
    sizes = pd.DataFrame([indices(each.result.comparison) for each in found], [each.person for each in found])
    sizes = sizes[primary].abs()
    shares = [(own > sizes.drop(person).quantile(0.95)).any(axis=1).mean() for person, own in sizes.groupby(level=0)]
    return float(100 * np.mean(shares))


def _rates() -> str:
    rows = [
        (
            reference.label,
            f"{limits(reference).people} ({limits(reference).recordings})",
            ", ".join(f"{metric.threshold_pct:g}" for metric in reference.metrics if metric.primary),
            f"{flagged_pct(reference):.0f}",
            f"{_by_percentiles_pct(reference):.0f}",
            *(f"{flagged_pct(reference, gain):.0f}" for gain in (0.9, 0.85, 0.7)),
        )
        for reference in REFERENCES.values()
    ]
    found = ("Healthy flagged (%)", "Baseline (%)", "Leg 10 % lighter (%)", "15 % (%)", "30 % (%)")
    return markdown_table(("Reference", "People (recordings)", "Limits (%)", *found), rows)


def _counts(levels: Sequence[str]) -> str:
    return ", ".join(f'{levels.count(level)} "{level}"' for level in ("usual", "cannot tell", "unusual"))


def _other_lab() -> str:
    paths = sorted((reference_data() / "running-other-lab").glob("*.csv"))
    levels = [ANALYSIS.run(gaitcore.read(path)).verdict.level for path in paths]
    return (
        f"{len({path.stem.split('_')[0] for path in paths})} healthy runners of another lab (Hamner and Delp 2013) had "
        f"no part in the limits or the rule. Their {len(paths)} recordings of about 5 s read {_counts(levels)}."
    )


def _more_strides() -> str:
    settled = []
    for each, gain in itertools.product(healthy(RUNNING.key), (1, 0.9)):

        def first(count: int, each: Healthy = each, gain: float = gain) -> str:
            result = replace(each.result, steps=each.result.steps.head(count))
            return judge(_alone(replace(each, result=result), RUNNING, gain=gain)).sentence

        if asked := re.search(r"About (\d+) more strides", first(_SHORT_STEPS)):
            count = _SHORT_STEPS + 2 * int(asked[1])
            settled += [not first(count).startswith("Cannot tell")] if count <= len(each.result.steps) else []
    return (
        f'Cut to {_SHORT_STEPS // 2} strides, {len(settled)} runs (as they are, or with a lighter leg) read "cannot '
        f'tell" and were long enough to add the strides asked for. That settled {_pct(settled)} %.'
    )


def staged(
    trials: Sequence[running.Trial], last_gain: float = 1.0, pause_s: float = 0
) -> tuple[Recording, list[float]]:
    """Whole strides of each trial's force in a row, the last with a lighter left leg, and where later ones start."""
    parts, rate_hz = [], trials[0].recording.main_channel.rate_hz
    for trial in trials:
        force, truth = trial.recording.main_channel.values.copy(), trial.truth
        cuts = np.round(rate_hz * (truth.toe_off_s[:-1].to_numpy() + truth.contact_s[1:].to_numpy()) / 2).astype(int)
        lefts = np.flatnonzero(truth.side[1:] == "left")
        for at in lefts[:-1] if trial is trials[-1] else ():
            force[cuts[at] : cuts[at + 1]] *= last_gain
        parts.append(np.append(force[cuts[lefts[0]] : cuts[lefts[-1]]], np.zeros(round(pause_s * rate_hz))))
    starts_s = np.cumsum([len(part) for part in parts])[:-1] / rate_hz
    return Recording((Channel("force", np.concatenate(parts), rate_hz),)), starts_s.tolist()


def _stages() -> str:
    rows = []
    for label, gain, pause_s in (
        ("Healthy", 1, 0),
        ("With pauses of 10 s", 1, 10),
        ("Leg 15 % lighter in the last", 0.85, 0),
    ):
        found, flagged = [], []
        for runner, own in itertools.groupby(running.trials(), lambda trial: trial.runner):
            recording, starts_s = staged(list(own), gain, pause_s)
            others = limits(RUNNING, runner).calibration
            wider = {key: scale * others.limit(3) for key, scale in others.scales.items()}
            result: GaitResult = ANALYSIS.run(recording, context=Context({THRESHOLDS: {RUNNING.key: wider}}))
            starts = [stage.start_s for stage in result.stages[1:]]
            found.append(len(starts) == len(starts_s) and np.allclose(starts, starts_s, rtol=0, atol=1))
            flagged.append(result.verdict.level == "unusual")
        rows.append((label, len(found), sum(found), sum(flagged)))
    steady = [*healthy(RUNNING.key), *healthy(WALKING_WITH_SENSORS.key)]
    return (
        f"{markdown_table(('Three speeds joined', 'Runners', 'All stages within 1 s', 'Flagged'), rows)}\n\n"
        f"Of {len(steady)} steady runs and corridor walks, {sum(len(each.result.stages) > 1 for each in steady)} "
        "were cut into stages. The finder's thresholds were chosen with these recordings in view."
    )


def _force_alone() -> str:
    walks = [trial for trial in _walking_data.trials() if trial.place == "treadmill"]
    settings = SymmetrySettings(gait=WALKING.gait, resamples=500)
    forces = [Channel("force", each.force_n.sum(axis=0), each.plate.rate_hz) for each in walks]
    levels = [ANALYSIS.run(Recording((force,)), settings).verdict.level for force in forces]
    return (
        f"From force alone on one plate, {len(walks)} treadmill walkers read {_counts(levels)}. That rule was chosen "
        "on them, and on [their limps](#limps-and-crossed-belts)."
    )


def write() -> str:
    return f"""
Each person is judged by limits that [the rule](methods/verdict.md#limits) builds from the others alone, and every
person weighs the same. The limits are for peak force, contact time and impulse. The baseline flags healthy people by
each measure's 95th percentile among the others. A lighter leg has its measured peaks and impulses scaled, each leg in
turn. With so few people a rate is uncertain by several points, and the rule's form was chosen with them in view.

{_rates()}

Data: Fukuchi, Fukuchi and Duarte 2017; Schreiber and Moissenet 2019, whose trials have one step of each leg, so that
sizes are judged without an interval; and PhysioNet's gaitpdb (Hausdorff and colleagues), whose insoles are
uncalibrated.

- {_other_lab()}
- {_more_strides()}
- {_force_alone()}

{_stages()}
"""


SECTION = Section("The verdict", 5, write)
