"""Walking past the tidy case: a limp from force alone, steps across two belts, and other labs' plates."""

import itertools

import numpy as np
import pandas as pd

import gaitcore
from gaitcore.errors import UnsuitableRecordingError
from gaitcore.recording import Channel, Floats, Quantity, Recording
from gaitcore.symmetry.result import GaitResult
from gaitcore.walking import WalkingSettings, analyse_walking
from validation._data import reference_data
from validation._document import markdown_table
from validation._walking_data import trials

_LONGEST_S = 28.0
_OTHER_LABS = ("labs/motek-dflow.txt", "formats/c3d-type2/BTS.c3d", "formats/c3d-type4/Gait.c3d")
_PRIMARY = ("peak_force", "contact_time", "impulse")


def treadmill_feet() -> list[tuple[Floats, Floats, float]]:
    """The start of each treadmill walk: left force, right force and their rate."""
    own = [(trial.force_n, trial.plate.rate_hz) for trial in trials() if trial.place == "treadmill"]
    return [(feet[0, : int(_LONGEST_S * rate)], feet[1, : int(_LONGEST_S * rate)], rate) for feet, rate in own]


def on_belts(left: Floats, right: Floats, rate_hz: float) -> GaitResult:
    channels = Channel("left", left, rate_hz, side="left"), Channel("right", right, rate_hz, side="right")
    return analyse_walking(Recording(channels), WalkingSettings(stages=False))


def limp_outcomes(gain: float) -> pd.DataFrame:
    """A row for each leg of each walker: the `verdict`, and whether the cadence is `in_step` with the true one."""
    rows = []
    for left, right, rate_hz in treadmill_feet():
        true_spm = on_belts(left, right, rate_hz).cadence_spm or np.nan
        for total in (gain * left + right, left + gain * right):
            try:
                found = analyse_walking(Recording((Channel("force", total, rate_hz),)))
                rows.append((str(found.verdict.level), abs((found.cadence_spm or 0) / true_spm - 1) < 0.05))
            except UnsuitableRecordingError:
                rows.append(("refused", False))
    return pd.DataFrame(rows, columns=["verdict", "in_step"])


def limps() -> str:
    rows = []
    for gain in (0.9, 0.8, 0.7):
        found = limp_outcomes(gain)
        counts = (int((found["verdict"] == level).sum()) for level in ("unusual", "usual"))
        rows.append((f"{100 - 100 * gain:.0f} %", len(found), *counts, int(found["in_step"].sum())))
    return markdown_table(("Lighter by", "Walks", "Unusual", "Usual", "Cadence within 5 %"), rows)


def crossings() -> str:
    walks, missed = [(*feet, on_belts(*feet)) for feet in treadmill_feet() if len(feet[0]) > 10 * feet[2]], []
    for (left, right, rate_hz, true), share in itertools.product(walks, (0.1, 0.4)):
        moved = np.zeros(len(left))
        limits = true.steps.loc[true.steps["leg"] == 1, ["contact_s", "toe_off_s"]].to_numpy()[::3]
        for first, last in ((limits + np.array([-0.02, 0.02])).clip(0) * rate_hz).astype(int):
            moved[first:last] = share * right[first:last]
        found = on_belts(left + moved, right - moved, rate_hz).comparison.metrics
        missed += [abs(found[key].index()[0] - true.comparison.metrics[key].index()[0]) for key in _PRIMARY]
    return (
        f"In {len(walks)} people, moving 10 or 40 % of every third right step to the left belt changes the Robinson "
        f"index of peak force, stance time or impulse by at most {np.max(missed):.1f} points."
    )


def _missed(recording: Recording) -> dict[Quantity, tuple[float, float]]:
    """Each quantity's mean error in double support, where a foot bears 100 N, and its mean size there."""
    result, plates = analyse_walking(recording, WalkingSettings(check=True)), recording.select(Quantity.VERTICAL_FORCE)
    assert result.cop_ml is not None
    found = {quantity: load.feet for quantity, load in result.loads.items()} | {Quantity.COP_ML: result.cop_ml}
    pairs: dict[Quantity, list[Floats]] = {quantity: [] for quantity in found}
    for start_s, end_s in result.double_stances[["start_s", "end_s"]].to_numpy():
        for edge in (0, -1):
            leg = int(np.argmax([foot.between(start_s, end_s).values[edge] for foot in result.feet]))
            plate = max(plates, key=lambda each: each.between(start_s, end_s).values[edge])
            firm = plate.between(start_s, end_s).values > 100
            for quantity, feet in found.items():
                true = next(c for c in recording.select(quantity) if (c.source, c.side) == (plate.source, plate.side))
                pairs[quantity].append(np.array([c.between(start_s, end_s).values[firm] for c in (feet[leg], true)]))
    joined = {quantity: np.concatenate(each, axis=1) for quantity, each in pairs.items()}
    return {q: (np.nanmean(np.abs(ours - true)), np.nanmean(np.abs(true))) for q, (ours, true) in joined.items()}


def other_labs() -> str:
    rows = []
    for name in _OTHER_LABS:
        missed = _missed(gaitcore.read(reference_data() / name))
        errors = (missed[each][0] for each in (Quantity.AP_FORCE, Quantity.ML_FORCE, Quantity.COP_ML))
        rows.append((name.split("/")[-1], *(f"{each:.1f}" for each in (*errors, *missed[Quantity.FREE_MOMENT]))))
    headings = ("File", "Fore-aft (N)", "Lateral (N)", "Lateral CoP (mm)", "Free moment (N·m)", "Taking it as zero")
    return markdown_table(headings, rows)
