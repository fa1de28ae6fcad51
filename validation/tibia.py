"""Peak force from the shin: every model beside the baseline, with each person left out in turn."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
from scipy import signal

from gaitcore import read
from gaitcore.errors import UnsuitableRecordingError
from gaitcore.recording import GRAVITY_M_S2, Channel, Recording
from gaitcore.signals.gaps import bridged
from gaitcore.tibia import align_force, calibrate, estimate_peak_force, fit_charry
from gaitcore.tibia.calibration import correlation, rms
from gaitcore.tibia.estimates import estimate
from gaitcore.tibia.fitted import Fitted, fitted
from gaitcore.tibia.models import EVENT_NAMES, MODELS, WALKING_MODELS, model_for
from gaitcore.tibia.result import PeakForceResult
from gaitcore.words import listed, number
from validation._data import reference_data
from validation._document import Section, markdown_table
from validation._tibia_fit import (
    MARKERS,
    OTHER_LAB,
    PLATES,
    SENSOR,
    WALKING,
    Trial,
    fit_to,
    left_out_bw,
    matched,
    people,
    plate_walks,
    trials,
    trials_of,
)

_SETS = {SENSOR: "Real sensor", MARKERS: "From markers", OTHER_LAB: "Other lab"}
_EVERY_SET = _SETS | {WALKING: "Real sensor, walking"}


@cache
def fit_without(person: str) -> Fitted:
    return fit_to([other for other in people() if other != person])


@cache
def left_out(trial: Trial) -> PeakForceResult:
    return estimate_peak_force(trial.recording, fit=fit_without(trial.person))


@cache
def estimates(key: str = "timing") -> pd.DataFrame:
    """Every matched stride, with one model's estimate from a fit that left its person out."""
    tables = []
    for trial in trials() + trials_of(WALKING):
        strides = left_out(trial).strides
        found = estimate(strides, MODELS[key], trial.recording.conditions.mass_kg, None, fit_without(trial.person))
        tables.append(matched(trial, strides.assign(**found)))
    return pd.concat(tables, ignore_index=True)


def rmse_n(table: pd.DataFrame) -> float:
    return rms(table["peak_n"] - table["true_peak_n"])


def rmse_pct(table: pd.DataFrame) -> float:
    return 100 * rmse_n(table) / table["true_peak_n"].mean()


def covered_pct(table: pd.DataFrame) -> float:
    return 100 * table["true_peak_n"].between(table["low_n"], table["high_n"]).mean()


def _half_width_pct(table: pd.DataFrame) -> str:
    return f"±{100 * ((table['high_n'] - table['low_n']) / 2 / table['peak_n']).median():.0f}"


def _error(table: pd.DataFrame) -> str:
    return f"{rmse_n(table):.0f} N ({rmse_pct(table):.1f} %)"


def _default() -> str:
    rows = []
    for kind, name in _EVERY_SET.items():
        table, guess = (estimates(key)[lambda each, kind=kind: each["kind"] == kind] for key in ("timing", "mass"))
        worst_pct = table.groupby("person")[["peak_n", "true_peak_n"]].apply(rmse_pct).max()
        errors = (_error(table), _error(guess), f"{worst_pct:.1f}")
        counts = (table["person"].nunique(), len(table))
        rows.append((name, *counts, *errors, _half_width_pct(table), f"{covered_pct(table):.0f}"))
    headings = ("Set", "People", "Strides", "RMSE", "Mass alone", "Worst person (%)", "Interval (%)", "Held (%)")
    return markdown_table(headings, rows)


def _plates() -> str:
    walks = pd.concat([estimates().query("kind == @WALKING"), plate_walks()], ignore_index=True)
    plates, found = (walks["kind"] == PLATES).to_numpy(), {}
    for key in ("timing", "mass"):
        errors = np.log(left_out_bw(WALKING_MODELS[key], walks) / walks["true_bw"])[plates]
        held = errors.abs() < WALKING_MODELS[key].stated(fitted()).margin
        found[key] = [100 * each.groupby(walks["person"]).mean().mean() for each in (errors**2 * 100, held)]
    return (
        f"On the {walks['person'][plates].nunique()} walkers without a sensor, each weighing the same, the error is "
        f"{found['timing'][0] ** 0.5:.1f} % (mass alone {found['mass'][0] ** 0.5:.1f} %) and the interval holds "
        f"{found['timing'][1]:.0f} %."
    )


def _models() -> str:
    rows = []
    for key, model in MODELS.items():
        table = estimates(key)
        sets = [table[table["kind"] == kind] for kind in _EVERY_SET]
        errors = [f"{rmse_pct(each):.1f}" for each in sets]
        errors[-1] = errors[-1] if model_for(key, "", "walking").key == key else "–"
        running = pd.concat(sets[:-1])
        rows.append((model.label, *errors, _half_width_pct(running), f"{covered_pct(running):.0f}"))
    return markdown_table(("RMSE (%)", *_EVERY_SET.values(), "Running: interval (%)", "Held (%)"), rows)


def _same_pace_baseline() -> str:
    table = estimates().query("kind == @SENSOR")
    means = table.groupby("person")["true_bw"].mean()
    guess_bw = table["person"].map(means.sum() - means) / (len(means) - 1)
    guesses_bw = (guess_bw, table["true_bw"].mean())
    other, own = (_error(table.assign(peak_n=each * table["mass_kg"] * GRAVITY_M_S2)) for each in guesses_bw)
    return f"{other}, and the mean of both, with nobody left out, {own}"


def detection(chosen: list[Trial]) -> tuple[float, int, pd.DataFrame]:
    """The percentage of measured strides that were found, how many were invented, and the matched ones."""
    tables, invented = [], 0
    for trial in chosen:
        strides, true_s = left_out(trial).strides, trial.truth["contact_s"]
        tables.append(matched(trial, strides))
        invented += strides["contact_s"].between(true_s.min() - 0.1, true_s.max() + 0.1).sum() - len(tables[-1])
    table = pd.concat(tables)
    return 100 * len(table) / sum(len(trial.truth) for trial in chosen), int(invented), table


def _events() -> str:
    rows = []
    for kind, name in _EVERY_SET.items():
        chosen = trials_of(kind)
        found_pct, invented, table = detection(chosen)
        errors_ms = [1000 * (table[event] - table[f"true_{event}"]) for event in ("contact_s", "toe_off_s")]
        shown = [f"{each.mean():+.0f} ± {each.std():.0f}" for each in errors_ms]
        wrong = ((table["gait"] == "walking") != (kind == WALKING)).sum()
        rows.append((name, f"{found_pct:.1f}", invented, wrong, *shown))
    return markdown_table(("Set", "Found (%)", "Invented", "Wrong gait", "Heel strike (ms)", "Toe-off (ms)"), rows)


def _long_trials() -> list[Trial]:
    """The other lab's hold too few strides to calibrate on or to align."""
    return trials_of(SENSOR) + trials_of(MARKERS)


def _calibration() -> str:
    held_out: dict[str, list[tuple[float, float]]] = {SENSOR: [], MARKERS: []}
    elsewhere = []
    for trial in _long_trials():
        fit = fit_without(trial.person)
        measured = align_force(left_out(trial), trial.force, 0.0)
        made = calibrate(estimate_peak_force(trial.recording, measured=measured, fit=fit), fit=fit)
        held_out[trial.kind].append((made.gains["timing"].error_before_n, made.gains["timing"].error_n))
        for other in trials():
            if other.person == trial.person and other is not trial:
                strides = left_out(other).strides
                found = estimate(strides, MODELS["timing"], other.recording.conditions.mass_kg, made, fit)
                elsewhere.append(matched(other, strides.assign(**found, before_n=strides["peak_n"])))
    rows: list[tuple[str, ...]] = []
    for kind, pairs in held_out.items():
        before_n, after_n = (f"{rms(each):.0f}" for each in np.array(pairs).T)
        rows.append((f"{_SETS[kind]}: the same trial, strides held out", before_n, after_n, "–", "–"))
    for kind, pace in ((SENSOR, "the same speed"), (MARKERS, "another speed")):
        table = pd.concat(elsewhere).query("kind == @kind")
        errors = (f"{rms(table['before_n'] - table['true_peak_n']):.0f}", f"{rmse_n(table):.0f}")
        rows.append(
            (f"{_SETS[kind]}: another trial at {pace}", *errors, _half_width_pct(table), f"{covered_pct(table):.0f}")
        )
    return markdown_table(("Judged on", "RMSE before (N)", "RMSE after (N)", "Interval (%)", "Held (%)"), rows)


def _late(force: Recording, by_s: float) -> Recording:
    """As if its device had been started that much later."""
    return replace(force, channels=tuple(replace(c.between(by_s, None), start_s=0.0) for c in force.channels))


def _offset_s(trial: Trial, force: Recording) -> float:
    try:
        return align_force(left_out(trial), force).offset_s or 0.0
    except UnsuitableRecordingError:
        return np.nan


def alignments() -> tuple[np.ndarray, np.ndarray]:
    """The error of the offset for each trial's own force, and the offset for other trials' force. NaN is a refusal."""
    long = _long_trials()
    own = [_offset_s(trial, _late(trial.force, 1.3)) - 1.3 for trial in long]
    pairs = [(a, b) for at, a in enumerate(long) for b in long[at + 1 : at + 4] if a.kind == b.kind]
    return np.array(own), np.array([_offset_s(trial, other.force) for trial, other in pairs])


def _alignment() -> str:
    own, others = alignments()
    right = np.abs(own) < 0.05
    return (
        f"With the force started 1.3 s late in a second file, {right.sum()} of {len(own)} trials were aligned (to "
        f"{1000 * np.abs(own[right]).max():.0f} ms at worst), {np.isnan(own).sum()} were refused and "
        f"{(np.abs(own) >= 0.05).sum()} were aligned wrongly. Of {len(others)} pairs from different trials, "
        f"{np.isfinite(others).sum()} were accepted."
    )


def _resampled(rate_hz: float) -> Callable[[Channel], Channel]:
    def change(channel: Channel) -> Channel:
        fine = signal.resample_poly(np.nan_to_num(bridged(channel)), 20, 1, padtype="line")
        time_s = np.arange(0, channel.end_s - 0.01, 1 / rate_hz)
        values = np.interp(time_s, np.arange(len(fine)) / 20 / channel.rate_hz, fine)
        return replace(channel, values=values, rate_hz=rate_hz)

    return change


def _with_gaps(channel: Channel) -> Channel:
    return channel.with_values(np.where(channel.time_s % 5 > 4.7, np.nan, channel.values))


def _robustness() -> str:
    changes: dict[str, Callable[[Channel], Channel]] = {
        "As recorded": lambda channel: channel,
        "Sampled at 100 Hz": _resampled(100),
        "Sampled at 2000 Hz": _resampled(2000),
        "In m/s², upside down": lambda channel: channel.with_values(-GRAVITY_M_S2 * channel.values),
        "Clipped at 4 g": lambda channel: channel.with_values(channel.values.clip(-4, 4)),
        "Clipped at 2 g": lambda channel: channel.with_values(channel.values.clip(-2, 2)),
        "At double scale": lambda channel: channel.with_values(2 * channel.values),
        "0.3 s lost in every 5": _with_gaps,
        "Mean removed (warned of)": lambda channel: channel.with_values(channel.values - np.nanmean(channel.values)),
    }
    rows, chosen = [], trials_of(SENSOR)
    for name, change in changes.items():
        tables = []
        for trial in chosen:
            changed = replace(trial.recording, channels=tuple(map(change, trial.recording.channels)))
            with suppress(UnsuitableRecordingError):  # its strides then count as not found
                tables.append(matched(trial, estimate_peak_force(changed, fit=fit_without(trial.person)).strides))
        found_pct = 100 * sum(map(len, tables)) / sum(len(trial.truth) for trial in chosen)
        rows.append((name, f"{found_pct:.1f}", _error(pd.concat(tables)) if tables else "No estimate is given"))
    return markdown_table(("Signal", "Strides found (%)", "RMSE"), rows)


def _wrong_scale() -> str:
    rows = []
    for kind, label in _EVERY_SET.items():
        refused = dict.fromkeys((1, 2, 0.5), 0)
        for scale, trial in product(refused, trials_of(kind)):
            channels = tuple(each.with_values(scale * each.values) for each in trial.recording.channels)
            try:
                estimate_peak_force(replace(trial.recording, channels=channels))
            except UnsuitableRecordingError:
                refused[scale] += 1
        rows.append((label, str(len(trials_of(kind))), *map(str, refused.values())))
    return markdown_table(("Set", "Trials", "Refused as recorded", "At double scale", "At half scale"), rows)


def _stroke() -> str:
    folder, shares = reference_data() / "tibia-stroke", []
    walks = pd.read_csv(folder / "truth" / "walks.csv")
    for walk in walks.to_dict("records"):
        found = estimate_peak_force(read(folder / walk["file"])).load
        shares += list(100 * found["impacts"] / [walk["left_strides"], walk["right_strides"]])
    return (
        f"In {len(walks)} people who walked after a stroke with a sensor on each shin (Ensink and colleagues 2024), "
        f"{min(shares):.0f} to {max(shares):.0f} % as many strides are found as each shin's gyroscope shows. Nothing "
        "was fitted to them, but the search for slow strides was written with them at hand. They have no "
        "measured force."
    )


def _paper() -> str:
    tables = []
    for trial in trials_of(MARKERS):
        measured = align_force(estimate_peak_force(trial.recording), trial.force, 0.0)
        tables.append((trial.person, None, estimate_peak_force(trial.recording, measured=measured)))
    fits = fit_charry(tables)
    rows = [(fit, number(own, 0, False), number(new, 0, False)) for _, fit, own, new in fits.errors.to_numpy()]
    by_event = fits.events.groupby("event")["log_r"].median()
    return (
        f"The paper's own analysis, on the {fits.strides['athlete'].nunique()} runners from markers at three "
        "speeds. The "
        "median correlation of a runner's logarithmic fit is "
        + listed(f"{by_event[key]:.2f} for {name}" for key, name in EVENT_NAMES.items())
        + ".\n\n"
        + markdown_table(("Fit to MP", "RMSE on its own strides (N)", "On a runner left out (N)"), rows)
    )


def _following(key: str) -> float:
    """The median, over trials, of the correlation between estimated and measured force from stride to stride."""
    by_trial = estimates(key).query("kind != @WALKING").groupby("trial")
    return float(np.nanmedian([correlation(t["peak_n"].to_numpy(), t["true_peak_n"].to_numpy()) for _, t in by_trial]))


def write() -> str:
    return f"""
**The real-sensor sets are very small:** one treadmill, running at 8.5 km/h and walking at one pace, with a sensor that
clips at 8 g (Bach, Dominici and Daffertshofer 2022). Its people are told apart by their mass. The other two sets have
acceleration derived from markers, which is smoother than any sensor's: at 2.5 to 4.5 m/s (Fukuchi, Fukuchi and Duarte
2017, PeerJ 5:e3298), and in another lab at 2 to 5 m/s (Hamner and Delp 2013, J Biomech 46:780). The model of walking
is also fitted to force plates alone (Schreiber and Moissenet 2019; Camargo and colleagues; the OpenSim models).

Each person is judged by a stride detector, models and intervals that were fitted to the others. The five inputs of
the timing model were chosen from about forty on these same runners, so its figures are somewhat optimistic. "Held" is
how many measured peaks lay within the 95 % prediction interval.

{_default()}

Told the speed, mass alone does better: each real-sensor runner
guessed from the other gives {_same_pace_baseline()}. {_plates()}

{_models()}

Charry and colleagues report 106 to 162 N, on the three runners that their equation was fitted to. Here it does worse
than mass alone, partly because markers smooth away the dip that it reads.

Within a trial, the timing model follows force from stride to stride with a median correlation of
{_following("timing"):.2f}, and Charry's equation with {_following("charry"):.2f}. No set has two shins
with measured force.

{_paper()}

### Strides and events

Against contact and toe-off on the force plate, as mean ± standard deviation.

{_events()}

{_stroke()}

### Calibration

Calibrating the timing model lowers the error within that trial, and has not been shown to help on another. The interval
at the same speed was itself derived from the two real-sensor runners.

{_calibration()}

{_alignment()}

### Other signals

The real sensor's runs, altered, by the timing model.

{_robustness()}

These trials hold no rest, so a wrong scale can only be refused, and not corrected. The limits were set on them.

{_wrong_scale()}
"""


SECTION = Section("Peak force", 50, write)
