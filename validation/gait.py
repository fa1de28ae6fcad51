"""The gait classifier, which chooses every analysis, on whole recordings."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import gaitcore
from gaitcore.demo.activity import synthetic_day
from gaitcore.recording import Recording
from gaitcore.signals.forces import total_force
from gaitcore.steps.gait import Gait, detect_gait
from validation._data import reference_data
from validation._document import Section, markdown_table
from validation.activity import spliced_day, two_foot_sum

_CALLED = (Gait.RUNNING, Gait.WALKING, Gait.STANDING, Gait.OTHER, Gait.EMPTY)
_FILES = {
    "Running on a treadmill": (Gait.RUNNING, "running/runner*"),
    "Running in another lab, 5 s": (Gait.RUNNING, "running-other-lab/*"),
    "Walking on a treadmill": (Gait.WALKING, "walking-3d/treadmill*"),
    "Walking overground, two footfalls": (Gait.WALKING, "walking-3d/overground*"),
    "Walking in insoles": (Gait.WALKING, "insoles/*_*"),
}
_HOPPERS_KG = (25, 50, 70, 90, 110)


def cases() -> Iterator[tuple[str, Gait, Recording]]:
    """Each recording, with its kind and its true gait. Those of two feet count again as one plate."""
    for kind, (gait, pattern) in _FILES.items():
        yield from ((kind, gait, gaitcore.read(path)) for path in sorted(reference_data().glob(f"{pattern}.csv*")))
    day, bouts = spliced_day()
    kinds = {
        "Standing": (Gait.STANDING, ["standing"]),
        "Squats and sit-to-stand": (Gait.OTHER, ["squats", "sit-to-stand"]),
    }
    for kind, (gait, sources) in kinds.items():
        for bout in bouts[bouts["source"].isin(sources)].itertuples():
            feet = day.crop(bout.start_s + 1, bout.end_s - 1)
            yield from ((kind, gait, each) for each in (feet, replace(feet, channels=(total_force(feet),))))
    for seed, mass_kg in enumerate(_HOPPERS_KG):
        feet = synthetic_day([("hopping", 20)], 200, mass_kg, seed=seed).recording
        yield from (("Hopping on two feet, synthetic", Gait.OTHER, each) for each in (feet, two_foot_sum(feet)))


def by_flight(recording: Recording) -> Gait:
    """The baseline: running has flights, standing is steady, and the rest is walking."""
    force = total_force(recording).values
    force = force[~np.isnan(force)]
    if force.std() < 0.05 * force.mean():
        return Gait.STANDING
    return Gait.RUNNING if (force < 50).mean() > 0.05 else Gait.WALKING


def write() -> str:
    called: dict[tuple[str, Gait], Counter[Gait]] = {}
    baseline = Counter[str]()
    for kind, gait, recording in cases():
        called.setdefault((kind, gait), Counter())[detect_gait(recording)] += 1
        baseline[kind] += by_flight(recording) == gait
    rows = [
        [kind, counts.total(), *(f"**{counts[x]}**" if x == gait else counts[x] for x in _CALLED), baseline[kind]]
        for (kind, gait), counts in called.items()
    ]
    right, total = sum(counts[gait] for (_, gait), counts in called.items()), sum(map(Counter.total, called.values()))
    table = markdown_table(["Recorded", "Recordings", *(x.capitalize() for x in _CALLED), "Baseline is right"], rows)
    return f"""
One classifier decides whether a recording gets a runner's verdict, a walker's or none. This is its confusion matrix,
with the right answer in bold. It is right for {right} of {total} recordings. The baseline, which takes any force with
flights for running, a steady one for standing and the rest for walking, is right for {baseline.total()}.

{table}

The recordings are those of the sections below, and several come from each person. Standing, squats and hops are each
given twice, as two feet and as one plate. The classifier's rules were developed on these recordings, so expect it to
do less well on others. On one plate, rhythmic squats and rising from a chair can pass for a slow walk.
"""


SECTION = Section("Telling the gait", 8, write)
