"""Studies of real people: two speeds, Parkinson's disease, and labels that are shuffled."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from gaitcore import read
from gaitcore.analyses.plan import Plan
from gaitcore.recording import GRAVITY_M_S2
from gaitcore.studies import Study, StudySettings, curves
from gaitcore.studies.analysis import compare
from gaitcore.studies.design import Design, roles
from gaitcore.studies.measures import Measured, measured
from validation._data import reference_data
from validation._document import Section, markdown_table

_SHUFFLES = 500
_PLAN = Plan("symmetry", {"loading_rule": "rise", "resamples": 200})


@cache
def _measured(folder: str, file: str) -> Measured:
    return measured(_PLAN.run(read(reference_data() / folder / file))[1])


def _study(folder: str, manifest: pd.DataFrame) -> Study:
    return compare(roles(manifest, StudySettings()), [_measured(folder, x) for x in manifest["file"]], StudySettings())


def _true_peaks() -> pd.DataFrame:
    """A row a recording at 2.5 or 3.5 m/s."""
    steps = pd.read_csv(reference_data() / "running" / "truth" / "steps.csv")
    steps["peak_bw"] = steps["peak_n"] / steps["mass_kg"] / GRAVITY_M_S2
    files = steps.groupby("file", as_index=False)["peak_bw"].mean()
    files[["participant", "condition"]] = files["file"].str.extract(r"(.*)_(\d+)")
    return files[files["condition"] != "45"]


def _walks() -> pd.DataFrame:
    return pd.read_csv(reference_data() / "insoles" / "truth" / "walks.csv").sort_values("group", kind="stable")


def speeds() -> Study:
    return _study("running", _true_peaks())


def parkinson() -> Study:
    return _study("insoles", _walks())


def true_test() -> Any:
    peaks = _true_peaks().pivot(index="participant", columns="condition", values="peak_bw")
    return stats.ttest_rel(peaks["35"], peaks["25"])


def both_legs(study: Study, measure: str) -> Any:
    return study.tests.set_index(["measure", "side"]).loc[measure, "both"]


def _by_chance() -> tuple[float, float]:
    """The share of shuffled studies with a cluster: each runner's speeds swapped or not, and walkers regrouped."""
    runs = np.reshape([_measured("running", each).curve_bw for each in _true_peaks()["file"]], (-1, 2, 101))
    each_walker = (_measured("insoles", each).curve_bw for each in _walks().drop_duplicates("participant")["file"])
    walks = np.array([[curve] for curve in each_walker if np.shape(curve) == (101,)])
    rng, shown = np.random.default_rng(0), []
    for seed in range(_SHUFFLES):
        swapped = np.where(rng.random((len(runs), 1, 1)) < 0.5, runs, runs[:, ::-1])
        studies = (
            ([swapped], Design(("a", "b"), ("",))),
            (np.split(rng.permutation(walks), [33]), Design(("",), ("a", "b"))),
        )
        fields = [curves.fields(*each, StudySettings(permutations=199, seed=seed))[0] for each in studies]
        shown.append([any(curves.clusters(field, None)) for field in fields])
    paired, grouped = np.mean(shown, axis=0)
    return paired, grouped


def write() -> str:
    ours, theirs, walkers = both_legs(speeds(), "peak_force"), true_test(), parkinson()
    rows = [
        (name, f"{(low + high) / 2:.3f} ({low:.3f} to {high:.3f})", f"{t:.2f}", f"{p:.1e}")
        for name, (low, high), t, p in (
            ("Gaitcore, from the force", (ours.ci_low, ours.ci_high), ours.statistic, ours.p),
            ("SciPy, on the reference peaks", theirs.confidence_interval(), theirs.statistic, theirs.pvalue),
        )
    ]
    varied, (paired, grouped) = both_legs(walkers, "stride_time_cv"), _by_chance()
    controls, ill = walkers.cells.query("measure == 'stride_time_cv' and side == 'both'").itertuples()
    return (
        f"Peak force at 3.5 against 2.5 m/s, paired, in {ours.n} runners "
        "(data of Fukuchi, Fukuchi and Duarte 2017):\n\n"
        f"{markdown_table(('Source', 'Difference (BW)', 't', 'p'), rows)}\n\n"
        f"Stride-time variability was {controls.mean:.2f} ± {controls.sd:.2f} % in {controls.n} controls and "
        f"{ill.mean:.2f} ± {ill.sd:.2f} % in {ill.n} people with Parkinson's disease (PhysioNet's gaitpdb, of "
        f"Hausdorff and colleagues): Welch's t {varied.statistic:.1f}, p {varied.p_holm:.0e} after "
        "Holm's correction over "
        f"{len(walkers.measures)} measures, Hedges' g {varied.effect_size:.2f}. The groups overlap, so it is no "
        "diagnosis.\n\n"
        f"Over {_SHUFFLES} shuffles of the labels, with 199 permutations each, the test of whole curves showed a "
        f"cluster in {100 * paired:.1f} % for the runners and {100 * grouped:.1f} % for the walkers. "
        "It should in 5 ± 2 %."
    )


SECTION = Section("Studies", 75, write)
