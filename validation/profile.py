"""Belt speed, foot strike, and how many people the profile's ranges hold."""

import numpy as np
import pandas as pd

from gaitcore.analyses.symmetry import REFERENCES
from gaitcore.profile.measures import MEASURES, REARFOOT_ROLL_M
from gaitcore.profile.norms import RANGE_PCT, fit_norm
from gaitcore.profile.placing import OWN_PACE
from gaitcore.running.belt import SPEED_FIT
from validation import _norms, running
from validation._data import reference_data
from validation._document import Section, markdown_table

_CLEAR_DEG = (4, 10)
"""Strikes between these angles are too near the usual boundary, 8 degrees, to be called right or wrong."""


def _speed() -> str:
    own = [(each.runner, each.recording.conditions.speed_m_s, each.result) for each in running.trials()]
    table = pd.DataFrame(
        (
            person,
            speed,
            ((result.stage.belt_m_s or np.nan) - SPEED_FIT[0]) / SPEED_FIT[1],
            1 / result.counted["contact_time_s"].mean(),
        )
        for person, speed, result in (*own, *_norms.other_lab())
    ).set_axis(["person", "speed", "ride", "quickness"], axis="columns")
    other, rows = table.index >= len(own), []
    for label, column in (("Centre of pressure", "ride"), ("Baseline: contact time alone", "quickness")):
        error = np.empty(len(table))
        for person, held in table.groupby("person"):
            rest = table[~other & (table.person != person)]
            error[held.index] = np.polyval(np.polyfit(rest[column], rest.speed, 1), held[column]) - held.speed
        rows.append(
            (label, *(f"{np.sqrt(np.mean(error[x] ** 2)):.2f} ({error[x].mean():+.2f})" for x in (~other, other)))
        )
    slope, intercept = np.polyfit(table.ride[~other], table.speed[~other], 1)
    people = [table.person[each].nunique() for each in (~other, other)]
    headings = ("Speed from", f"This treadmill, {people[0]} runners", f"Another lab's, {people[1]} runners")
    return (
        "Belt speed, as RMS error and (bias) in m/s. Each runner is left out of the fit, and the other lab (Hamner and "
        f"Delp 2013) is in none. Over all runners of the first, the line is {intercept:.2f} + {slope:.3f} times the "
        f"centre of pressure's backward speed.\n\n{markdown_table(headings, rows)}"
    )


def _strikes() -> str:
    truth = pd.read_csv(reference_data() / "running" / "truth" / "strikes.csv")
    results = {each.recording.name.removesuffix(".csv"): each.result for each in running.trials()}
    legs = []
    for row in truth[~truth.angle_deg.between(*_CLEAR_DEG)].to_dict("records"):
        steps = results[row["file"].removesuffix(".csv")].counted
        if len(own := steps[steps["side"] == row["side"]]):
            impact = own["impact_peak_n"].notna().mean() if "impact_peak_n" in own else 0
            legs.append(
                (row["file"].split("_")[0], row["angle_deg"] > _CLEAR_DEG[1], own["foot_roll_m"].median(), impact)
            )
    table = pd.DataFrame(legs, columns=["person", "heel", "roll_m", "impact"])
    left_out = pd.Series(False, table.index)
    for person, held in table.groupby("person"):
        rest = table[table.person != person]
        left_out[held.index] = held.roll_m > (rest.roll_m[rest.heel].min() + rest.roll_m[~rest.heel].max()) / 2
    rows = [
        (
            label,
            f"{said[table.heel].sum()} of {table.heel.sum()}",
            f"{(~said[~table.heel]).sum()} of {(~table.heel).sum()}",
        )
        for label, said in (
            ("Roll of the centre of pressure, each runner left out", left_out),
            (
                f"The same at the product's {1000 * REARFOOT_ROLL_M:g} mm, chosen on these runners",
                table.roll_m > REARFOOT_ROLL_M,
            ),
            ("Baseline: an impact peak in most steps", table.impact > 0.5),
        )
    ]
    return (
        f"Foot strike in {table.person.nunique()} runners, a leg and a speed at a time, against the foot's angle from "
        f"markers: over {_CLEAR_DEG[1]} degrees is a rearfoot strike, and under {_CLEAR_DEG[0]} is not. Too few land "
        "toe-down to test midfoot against forefoot.\n\n"
        + markdown_table(("Told by", "Rearfoot called so", "Others called so"), rows)
    )


def _coverage() -> str:
    rows = []
    for reference in REFERENCES.values():
        for key, norm in _norms.fitted(reference.key).items():
            if key not in MEASURES:
                continue
            own, inside = _norms.rows(reference.key).query("key == @key"), []
            for person, held in own.groupby("person"):
                without = fit_norm(key, own[own.person != person])
                inside += [
                    abs(without.percentile(*x) - 50) < RANGE_PCT / 2
                    for x in zip(held.value, held.speed_m_s, strict=True)
                ]
            speeds = "Own pace" if reference.key == OWN_PACE else f"{norm.slowest_m_s:.1f} to {norm.fastest_m_s:.1f}"
            rows.append((reference.label, MEASURES[key].label, norm.people, speeds, f"{100 * np.mean(inside):.0f}"))
    return markdown_table(("Reference", "Measure", "People", "Speeds (m/s)", "Inside the range (%)"), rows)


def write() -> str:
    return f"""
{_speed()}

{_strikes()}

Each healthy range is meant to hold {RANGE_PCT} % of people. Here each person is placed in a range that was fitted
without them. [The profile](methods/profile.md#reference-ranges) names the sources.

{_coverage()}
"""


SECTION = Section("Speed, foot strike and healthy ranges", 12, write)
