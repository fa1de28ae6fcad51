"""Running: events, sides and intervals."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

import gaitcore
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.recording import Recording
from gaitcore.running import RunningSettings, analyse_running
from gaitcore.running.metrics import RUNNING
from gaitcore.symmetry.compare import compare_legs
from gaitcore.symmetry.result import GaitResult
from validation._data import reference_data
from validation._document import Section, markdown_table

_ASSUMED_HEIGHT_M = 1.75


@dataclass(frozen=True)
class Trial:
    runner: str
    recording: Recording
    truth: pd.DataFrame
    result: GaitResult


@cache
def trials() -> list[Trial]:
    folder, found = reference_data() / "running", []
    for name, truth in pd.read_csv(folder / "truth" / "steps.csv").groupby("file"):
        runner, speed = str(name).removesuffix(".csv").split("_")
        recording = gaitcore.read(folder / str(name))
        recording = recording.with_conditions(speed_m_s=int(speed) / 10, height_m=_ASSUMED_HEIGHT_M)
        found.append(Trial(runner, recording, truth.reset_index(drop=True), analyse_running(recording)))
    return found


def matched(truth: pd.DataFrame, steps: pd.DataFrame) -> pd.DataFrame:
    """Each true step beside the one found within 30 ms of it, whose columns end in `_found`."""
    steps = steps[["contact_s", "toe_off_s", "side", "peak_n"]].add_suffix("_found")
    both = pd.merge_asof(
        truth, steps, left_on="contact_s", right_on="contact_s_found", direction="nearest", tolerance=0.03
    )
    return both.dropna(subset="contact_s_found")


def _events() -> str:
    rows = []
    for label, settings in (
        ("Default: events at 50 N", RunningSettings()),
        ("Events at 80 N, about the paper's 5 % of the peak", RunningSettings(threshold_n=80)),
        ("Baseline: no filter, no drift removal", RunningSettings(cutoff_hz=500, remove_drift=False)),
    ):
        results = [analyse_running(trial.recording, settings) for trial in trials()]
        both = pd.concat([matched(trial.truth, result.steps) for trial, result in zip(trials(), results, strict=True)])
        contact_ms = 1000 * (both.toe_off_s_found - both.contact_s_found - both.toe_off_s + both.contact_s)
        peak_n = both.peak_n_found - both.peak_n
        rows.append((label, len(both), f"{np.sqrt((contact_ms**2).mean()):.1f}", f"{np.sqrt((peak_n**2).mean()):.1f}"))
    return markdown_table(("Settings", "Steps found", "Contact time RMSE (ms)", "Peak force RMSE (N)"), rows)


def _sides() -> str:
    named = [trial for trial in trials() if trial.result.comparison.sides_known]
    both = pd.concat([matched(trial.truth, trial.result.steps) for trial in named])
    kept = strict = total = 0
    for trial in trials():
        force, lost = trial.recording.main_channel, trial.truth.iloc[len(trial.truth) // 2]
        missing = (force.time_s > lost.contact_s - 0.02) & (force.time_s < lost.toe_off_s + 0.02)
        damaged = force.with_values(np.where(missing, np.nan, force.values + 5 * force.time_s))
        found = matched(trial.truth, analyse_running(Recording((damaged,))).steps)
        left = (found.side == "left").to_numpy()
        kept += _consistent(left, (found.side_found == "A").to_numpy())
        strict += _consistent(left, np.arange(len(found)) % 2 == 0)
        total += len(found)
    return (
        f"Centre of pressure named the sides in {len(named)} of {len(trials())} recordings, and gave "
        f"{(both.side != both.side_found).sum()} of {len(both)} steps the wrong side. With force alone, 150 N of added "
        f"drift and one step lost, {100 * kept / total:.1f} % of steps stayed with their leg; the paper's strict "
        f"alternation keeps {100 * strict / total:.1f} %."
    )


def _consistent(truth: np.ndarray, found: np.ndarray) -> int:
    return int(max((truth == found).sum(), (truth != found).sum()))


def _coverage() -> str:
    held, drifting = [], []
    for duration_s in (5, 10, 30, 120):
        runs = (synthetic_run(Runner(force_asymmetry_pct=4), duration_s, 50, seed).steps for seed in range(400))
        found = [compare_legs(x, replace(RUNNING, metrics=RUNNING.metrics[:1])).metrics["peak_force"] for x in runs]
        held.append(100 * np.mean([each.index()[1] <= 4 <= each.index()[2] for each in found]))
        if np.isfinite(found[0].drift_per_min()[0]):
            drifting.append(100 * np.mean([each.drifting for each in found]))
    return (
        "In 400 synthetic runs each of 5, 10, 30 and 120 s, with a steady asymmetry of 4 % and correlated steps, the "
        f"95 % CI of peak force held the truth in {min(held):.1f} to {max(held):.1f} %. Drift, which is not "
        f"given at 5 s, was falsely found in {min(drifting):.1f} to {max(drifting):.1f} %."
    )


def write() -> str:
    runners, steps = len({trial.runner for trial in trials()}), sum(len(trial.truth) for trial in trials())
    return f"""
{runners} healthy runners at 2.5, 3.5 and 4.5 m/s on one treadmill plate: {len(trials())} recordings and {steps} steps
(Fukuchi, Fukuchi and Duarte 2017, PeerJ 5:e3298). The reference events were computed from the same force, at 50 N
after a 40 Hz low-pass, so this table checks the implementation and shows what settings cost. The reference sides come
from heel markers. Halabi and colleagues publish no accuracy.

{_events()}

{_sides()}

{_coverage()}
"""


SECTION = Section("Running", 10, write)
