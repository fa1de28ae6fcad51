"""The verdict: how often it flags healthy people, how often it finds a limp, and its stages."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

import gaitcore
from gaitcore.analyses.symmetry import ANALYSIS, REFERENCES, SymmetrySettings
from gaitcore.recording import Channel, Recording
from gaitcore.running.metrics import RUNNING
from gaitcore.symmetry.compare import compare_legs
from gaitcore.symmetry.metrics import Reference
from gaitcore.symmetry.result import GaitResult
from gaitcore.symmetry.verdict import judge
from gaitcore.walking.metrics import WALKING, WALKING_WITH_SENSORS
from validation import _walking_data, running
from validation._data import reference_data
from validation._document import Section, markdown_table
from validation._healthy import Healthy, healthy, limits, table

_WORST_FIRST = ("unusual", "cannot tell", "usual")
_SHORT_STEPS = 12


def _pct(flags: Iterable[bool]) -> str:
    return f"{100 * np.mean(list(flags)):.0f}"


def _by_others(recording: Recording, reference: Reference, person: str) -> str:
    """The verdict by limits that the person had no part in."""
    result: GaitResult = ANALYSIS.run(recording, SymmetrySettings(resamples=500))
    return _level(result, reference, person)


def _level(result: GaitResult, reference: Reference, person: str) -> str:
    """Each limit, with whatever was allowed for in it, moves as it does when the person is left out."""
    others, whole = (
        each.thresholds() for each in (limits(reference, person).calibration, limits(reference).calibration)
    )
    levels = []
    for stage in result.stages:
        metrics = {
            key: replace(x, metric=replace(x.metric, threshold_pct=limit * others.get(key, np.inf) / whole[key]))
            if (limit := x.metric.threshold_pct)
            else x
            for key, x in stage.comparison.metrics.items()
        }
        levels.append(judge(replace(stage.comparison, metrics=metrics)).level)
    return min(levels, key=_WORST_FIRST.index)


def flagged_pct(reference: Reference) -> float:
    """Of healthy people's recordings, with every person weighing the same.

    Most of those on plates have too few steps for an interval, so there a person's sizes are held against the limits.
    """
    if reference is WALKING:
        sizes = table(reference.key, None).abs()
        rows = [
            (x, (row > pd.Series(limits(reference, str(x)).thresholds).reindex(row.index)).any())
            for x, row in sizes.iterrows()
        ]
    else:
        rows = [(x.person, _level(x.result, reference, x.person) == "unusual") for x in healthy(reference.key)]
    return float(100 * pd.DataFrame(rows).groupby(0)[1].mean().mean())


def _by_percentiles_pct(reference: Reference) -> float:
    sizes = table(reference.key, None)[[each.key for each in reference.metrics if each.primary]].abs()
    shares = [(own > sizes.drop(person).quantile(0.95)).any(axis=1).mean() for person, own in sizes.groupby(level=0)]
    return float(100 * np.mean(shares))


def _rates() -> str:
    rows = [
        (
            reference.label,
            limits(reference).people,
            ", ".join(f"{metric.threshold_pct:g}" for metric in reference.metrics if metric.primary),
            f"{flagged_pct(reference):.0f}",
            f"{_by_percentiles_pct(reference):.0f}",
        )
        for reference in REFERENCES.values()
    ]
    return markdown_table(("Reference", "People", "Limits (%)", "Healthy flagged (%)", "Baseline (%)"), rows)


def _limits_table() -> str:
    labels = {
        each.key: each.label for reference in REFERENCES.values() for each in reference.metrics if each.threshold_pct
    }
    limits_pct = [{each.key: each.threshold_pct for each in reference.metrics} for reference in REFERENCES.values()]
    rows = [(label, *(own.get(key) or "–" for own in limits_pct)) for key, label in labels.items()]
    return markdown_table(("Limit (%)", *(each.label for each in REFERENCES.values())), rows)


def _late(trial: running.Trial, late_s: float = 0.025) -> Recording:
    """Every right step lands late, with its force unchanged."""
    force, events = trial.recording.main_channel, trial.truth[["contact_s", "toe_off_s"]].to_numpy()
    moved = events + late_s * (trial.truth["side"] == "right").to_numpy()[:, None]
    at_s = np.interp(force.time_s, moved.ravel(), events.ravel())
    return Recording((force.with_values(np.interp(at_s, force.time_s, force.values)),))


def _favouring(trial: running.Trial, share: float) -> Recording:
    """One leg takes a share less force and the other as much more, so that the body's weight is still carried."""
    force, truth = trial.recording.main_channel, trial.truth
    step = (np.searchsorted(truth["contact_s"] - 0.03, force.time_s) - 1).clip(0)
    gain = 1 + share * np.where(truth["side"].to_numpy()[step] == "left", -1, 1)
    return Recording((force.with_values(gain * force.values),))


def _limps() -> str:
    folder, rows = reference_data() / "insoles", []
    walks = pd.read_csv(folder / "truth" / "walks.csv").query("group == 'parkinson' and walk == 1")
    plates = reference_data() / "walking-3d"
    cases: dict[str, tuple[Reference, list[tuple[str, Recording]]]] = {
        "Parkinson's disease, in insoles": (
            WALKING_WITH_SENSORS,
            [(x, gaitcore.read(folder / x)) for x in walks["file"]],
        ),
        "After a stroke, on a treadmill": (WALKING, [("stroke", gaitcore.read(plates / "treadmill_stroke.csv"))]),
        "Runners, right step made 25 ms late": (RUNNING, [(x.runner, _late(x)) for x in running.trials()]),
        **{
            f"Runners, {share:.1%} of force moved across".replace("%", " %"): (
                RUNNING,
                [(x.runner, _favouring(x, share)) for x in running.trials()],
            )
            for share in (0.05, 0.075)
        },
    }
    for label, (reference, own) in cases.items():
        levels = [_by_others(recording, reference, person) for person, recording in own]
        people = len({person for person, _ in own})
        rows.append((label, people, *(_pct(each == level for each in levels) for level in _WORST_FIRST)))
    return markdown_table(("Limp", "People", "Unusual (%)", "Cannot tell (%)", "Usual (%)"), rows)


def _counts(levels: Sequence[str]) -> str:
    return ", ".join(f'{levels.count(level)} "{level}"' for level in ("usual", "cannot tell", "unusual"))


def _other_lab() -> str:
    paths = sorted((reference_data() / "running-other-lab").glob("*.csv"))
    levels = [ANALYSIS.run(gaitcore.read(path)).verdict.level for path in paths]
    return (
        f"{len({path.stem.split('_')[0] for path in paths})} healthy runners of another lab (Hamner and Delp 2013) had "
        f"no part in the limits, but for those of fore-aft force. Their {len(paths)} recordings of about 5 s "
        f"read {_counts(levels)}."
    )


def _more_strides() -> str:
    settled = []
    for each in healthy(RUNNING.key):

        def first(count: int, each: Healthy = each) -> str:
            return judge(compare_legs(each.result.counted.head(count), RUNNING)).sentence

        if asked := re.search(r"About (\d+) more strides", first(_SHORT_STEPS)):
            count = _SHORT_STEPS + 2 * int(asked[1])
            settled += [not first(count).startswith("Cannot tell")] if count <= len(each.result.steps) else []
    return (
        f'Cut to {_SHORT_STEPS // 2} strides, {len(settled)} runs read "cannot '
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
            result: GaitResult = ANALYSIS.run(recording)
            starts = [stage.start_s for stage in result.stages[1:]]
            found.append(len(starts) == len(starts_s) and np.allclose(starts, starts_s, rtol=0, atol=1))
            flagged.append(_level(result, RUNNING, runner) == "unusual")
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
person weighs the same. Any measure can flag; the limits shown are for peak force, contact time and impulse. The
baseline flags a person who passes the others' 95th percentile in one of those three. With so few people a rate is
uncertain by several points, and the rule's form was chosen with them in view.

{_rates()}

Data: Fukuchi, Fukuchi and Duarte 2017; Schreiber and Moissenet 2019 with five treadmill walkers, most with too few
steps for an interval, so that their sizes alone are judged; and PhysioNet's gaitpdb (Hausdorff and colleagues).

Patients are as they were recorded. Not every one of them limps, so 100 % is not the aim there. The runners' limps are
made from healthy runs, in ways that still carry the body's weight. The stroke survivor passes the limit for the
propulsive peak only narrowly.

{_limps()}

{_limits_table()}

- {_other_lab()}
- {_more_strides()}
- {_force_alone()}

{_stages()}
"""


SECTION = Section("The verdict", 5, write)
