"""Walking: each method's force, centre of pressure and timing, and the steps' measures."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from gaitcore.recording import COPS, Channel, Floats, Quantity, Recording
from gaitcore.symmetry.result import GaitResult
from gaitcore.walking import analyse_walking
from gaitcore.walking.layouts import split_feet
from gaitcore.walking.metrics import WALKING
from gaitcore.walking.plate import plate_of
from gaitcore.walking.settings import METHODS, WalkingSettings
from gaitcore.walking.shear import split_loads
from gaitcore.walking.split import split_plate
from validation._document import Section, markdown_table
from validation._walking_data import Trial, trials
from validation._walking_errors import errors, measure, without
from validation._walking_faults import crossings, limps, other_labs

POOLED = WalkingSettings(stages=False)
_PLACES = ("overground", "treadmill")
_PUBLISHED = {"kimura": ("27", "7.3"), "kimura_cop": ("34", "7.4"), "kimura_grf": ("43", "31")}
_SHOWN = (
    "peak_force",
    "contact_time",
    "impulse",
    "loading_rate",
    "double_support",
    "propulsive_peak",
    "propulsive_impulse",
)


def _number(value: float, decimals: int = 1) -> str:
    return "–" if np.isnan(value) else f"{value:.{decimals}f}"


def _force_and_cop() -> str:
    means, given = (errors(known).groupby(["method", "place"]).mean(numeric_only=True) for known in (False, True))
    rows = []
    for method, name in METHODS.items():
        own, published = means.loc[method], _PUBLISHED.get(method, ("–", "–"))
        with_limits = given.loc[method, "overground"] if method in _PUBLISHED else {}
        rows.append(
            (
                name,
                *(_number(own.loc[place, "force_n"]) for place in _PLACES),
                *(_number(own.loc[place, "cop_mm"]) for place in _PLACES),
                _number(with_limits.get("force_n", np.nan)),
                published[0],
                _number(own.loc["overground", "trailing_mm"]),
                published[1],
            )
        )
    headings = ("Method", "Force, overground (N)", "Treadmill", "CoP, overground (mm)", "Treadmill")
    return markdown_table((*headings, "Force with true limits (N)", "Paper", "Trailing CoP (mm)", "Paper"), rows)


def _shear() -> str:
    means = errors().groupby(["method", "place"]).mean(numeric_only=True)
    ways = (
        ("Regression", "lever", ""),
        ("In proportion to vertical force", "lever", "plain_"),
        ("Regression, with no centre of pressure", "force", ""),
    )
    rows = [
        (name, *(_number(means.loc[(method, place), f"{kind}{axis}_n"]) for axis in ("ap", "ml") for place in _PLACES))
        for name, method, kind in ways
    ]
    return markdown_table(
        ("Shared by", "Fore-aft, overground (N)", "Treadmill", "Lateral, overground (N)", "Treadmill"), rows
    )


def _timing() -> str:
    rows, counts = [], []
    for method, name in (("lever", "Centre of pressure"), ("kimura", "Kimura"), ("force", "Force alone")):
        for place in _PLACES:
            own = errors().query("method == @method and place == @place", local_dict={"method": method, "place": place})
            times = (np.concatenate(own[column].tolist()) for column in ("start_ms", "end_ms"))
            rows.append((f"{name}, {place}", *(f"{each.mean():+.1f} ± {each.std():.1f}" for each in times)))
        counts.append(errors().loc[errors()["method"] == method, ["found", "true"]].sum().tolist())
    rows.append(("The paper, overground", "+0.3 ± 3.2", "+1.3 ± 12.1"))
    found, true = min(counts)
    return (
        f"The worst method finds {found} of {true} double supports. Errors in their limits at 20 N are "
        "mean ± deviation; the centre of pressure's limits lie outside by design.\n\n"
        + markdown_table(("Found by", "Start (ms)", "End (ms)"), rows)
    )


@cache
def measured(trial: Trial) -> GaitResult:
    return analyse_walking(trial.two_plates, POOLED)


def _step_errors() -> str:
    columns = {}
    for method in ("lever", "kimura", "force"):
        missed = []
        for trial in trials():
            split = split_plate(trial.plate, method, without(trial.person))
            loads = partial(split_loads, trial.plate, whole=trial.whole, zeros={}, model=without(trial.person))
            steps = split_feet(trial.plate, split, loads, WalkingSettings()).steps
            both = pd.merge_asof(
                steps[steps["excluded"] == ""],
                measured(trial).steps,
                on="contact_s",
                direction="nearest",
                tolerance=0.1,
            )
            shared = [metric for metric in WALKING.metrics if metric.key in _SHOWN]
            missed.append(
                {m.label: 100 * (both[f"{m.column}_x"] / both[f"{m.column}_y"] - 1).abs().mean() for m in shared}
            )
        by_place = pd.DataFrame(missed).groupby([trial.place for trial in trials()]).mean()
        columns[METHODS[method]] = [" / ".join(map(_number, by_place[label])) for label in by_place]
    return markdown_table(("Measure", *columns), zip(by_place.columns, *columns.values(), strict=True))


def _harder() -> str:
    rng = np.random.default_rng(0)

    def noisy(values: Floats, size: float) -> Floats:
        return values + rng.normal(0, size, len(values))

    changes: dict[str, Callable[[Floats, Floats, Floats, float], tuple[Floats, Floats, Floats | None, float]]] = {
        "8 N and 6 mm of added noise": lambda force, ap, ml, rate: (noisy(force, 8), noisy(ap, 6), noisy(ml, 6), rate),
        "Played at half speed": lambda force, ap, ml, rate: (force, ap, ml, rate / 2),
        "Steps half as long": lambda force, ap, ml, rate: (force, ap / 2, ml, rate),
        "No lateral centre of pressure": lambda force, ap, ml, rate: (force, ap, None, rate),
    }
    rows = []
    for label, change in changes.items():
        found = []
        for trial in trials():
            force, ap, ml = (trial.recording.select(each)[0].values for each in (Quantity.VERTICAL_FORCE, *COPS))
            *values, rate_hz = change(force, ap, ml, trial.plate.rate_hz)
            named = zip(values, (Quantity.VERTICAL_FORCE, Quantity.COP_AP, Quantity.COP_ML), strict=True)
            channels = tuple(Channel(kind, each, rate_hz, kind) for each, kind in named if each is not None)
            plate = plate_of(Recording(channels), WalkingSettings().cutoff_hz)
            found.append(measure(trial, split_plate(plate, "lever", without(trial.person))))
        table = pd.DataFrame(found, index=[trial.place for trial in trials()])
        sides = f"{table['named'].sum()} named, {table['swapped'].sum()} wrong"
        rows.append((label, *(_number(table.loc[place, "force_n"].mean()) for place in _PLACES), sides))
    return markdown_table(("Recordings", "Overground", "Treadmill", "Sides"), rows)


def write() -> str:
    overground = [trial for trial in trials() if trial.place == "overground"]
    people, on_belts = len({trial.person for trial in overground}), len(trials()) - len(overground)
    return f"""
Two measured feet, summed into one plate and split again. Overground: {people} healthy people at two paces, one double
stance a trial (Schreiber and Moissenet 2019, Sci Data 6:111). Treadmill: {on_belts} people, one after a stroke (Camargo
and colleagues, Rice Computational Neuromechanics Lab, OpenSim's examples, Stanford's Neuromuscular Biomechanics Lab).
In one, a step across both belts counts against every method. Each person is left out of the fit in turn, but the
rules and terms were chosen with these recordings in view.

### Force and centre of pressure

Errors are a foot's mean absolute ones while both bear 20 N. Centre of pressure is fore-aft, above 100 N, on three of
the treadmills. The paper's CoP and single-model figures stop at 80 % of double support.

{_force_and_cop()}

{_shear()}

Three people from other labs, in no fit, had each foot's lateral centre of pressure and free moment measured. In double
stance the free moment is no better than none: it only keeps the feet's moments equal to the plate's.

{other_labs()}

### Timing

{_timing()}

### Steps

Mean absolute error of each step's measure against the measured feet, in per cent: overground / treadmill.

{_step_errors()}

### Harder recordings

The lever rule's force error in newtons, on the same recordings altered.

{_harder()}

### Limps and crossed belts

In up to 28 s of each treadmill walk, either foot is made lighter, and the sum analysed from force alone.

{limps()}

{crossings()}
"""


SECTION = Section("Walking", 30, write)
