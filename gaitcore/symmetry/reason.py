"""Where in the step a difference between the legs lies. It describes, and names no cause."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, Self

import numpy as np

from gaitcore.recording import Floats
from gaitcore.results import Verdict
from gaitcore.symmetry.compare import FEWEST_STEPS, Comparison
from gaitcore.symmetry.verdict import leg_name

PARTS = {
    "running": {"landing": (0, 25), "mid-stance": (25, 60), "push-off": (60, 100)},
    "walking": {"landing": (0, 33), "mid-stance": (33, 66), "push-off": (66, 100)},
}
"""In per cent of stance."""
_TIMING = {
    "contact_time": "stays on the ground {} longer",
    "step_time": "waits {} longer for the other foot to land",
    "flight_time": "is followed by a flight {} longer",
    "swing_time": "swings {} longer",
    "double_support": "stays down {} longer after the other foot has landed",
}
_FORE_AFT = {"braking": ("landing", "brakes harder"), "propulsive": ("push-off", "pushes forward harder")}
_LEAST_SHARE = 0.015
"""Of the peak. A smaller gap between the curves cannot be seen, and is not worth a sentence."""
_LEAST_ERRORS = 3.0


@dataclass(frozen=True)
class Reason:
    """`part` is "landing", "mid-stance", "push-off" or "timing". `stance_pct` is the stretch to shade."""

    part: str
    sentence: str
    stance_pct: tuple[int, int] | None = None

    @classmethod
    def parse(cls, stored: Mapping[str, Any] | None) -> Self | None:
        return cls(**{**stored, "stance_pct": tuple(stored["stance_pct"] or ()) or None}) if stored else None


def find_reason(comparison: Comparison, verdict: Verdict, curves_n: tuple[Floats, Floats], gait: str) -> Reason | None:
    """For the difference that the verdict names, if it is a clear one. `curves_n` has each leg's stances."""
    named = comparison.metrics.get(verdict.metric or "")
    if named is None or not named.clear or verdict.level == "cannot tell":
        return None
    key, parts = named.metric.key, PARTS[gait]
    leg = _the_leg(comparison, named.ratio[0] > 1)
    if fore_aft := _FORE_AFT.get(key.partition("_")[0]):
        part, does = fore_aft
        return Reason(part, f"The difference lies in {part}, where {leg} {does}.", parts[part])
    contact = comparison.metrics["contact_time"]
    if key == "impulse" and np.log(contact.ratio[0]) / np.log(named.ratio[0]) > 0.5:
        key, named = "contact_time", contact
    sound = not any(each.withheld for each in comparison.primary)
    gaps = _gaps(comparison, curves_n, parts) if sound else []
    if key in _TIMING:
        longer = _TIMING[key].format(named.metric.text(abs(named.means[1] - named.means[0])))
        sentence = f"The difference lies in timing: {leg} {longer}."
        if not gaps:
            return Reason("timing", sentence)
        return Reason("timing", f"{sentence} In {gaps[0].part}, {gaps[0].said}.", parts[gaps[0].part])
    own = [each for each in gaps if each.second == (named.ratio[0] > 1)]
    if key.endswith(("loading_rate", "impact_peak", "first_peak")):
        own = [each for each in own if each.part == "landing"]
    elif key == "peak_force":
        top = int(curves_n[int(named.ratio[0] > 1)].mean(axis=0).argmax())
        own = [each for each in own if parts[each.part][0] <= top <= parts[each.part][1]] or own
    if not own:
        return None
    sentence = f"The difference lies in {own[0].part}, where {own[0].said}."
    if gaps[0].part != own[0].part:
        sentence += f" In {gaps[0].part}, {gaps[0].said}."
    return Reason(own[0].part, sentence, parts[own[0].part])


def _the_leg(comparison: Comparison, second: bool) -> str:
    name = leg_name(comparison.legs[int(second)])
    return f"the {name.lower()}" if comparison.sides_known else f"l{name[1:]}"


class _Gap(NamedTuple):
    mean_n: float
    part: str
    second: bool
    said: str


def _gaps(comparison: Comparison, curves_n: tuple[Floats, Floats], parts: dict[str, tuple[int, int]]) -> list[_Gap]:
    """Where one leg's mean curve lies above the other's by more than chance, the widest first."""
    if min(map(len, curves_n)) < FEWEST_STEPS:
        return []
    first_n, second_n = (each.mean(axis=0) for each in curves_n)
    error = np.sqrt(sum(each.var(axis=0, ddof=1) / len(each) for each in curves_n))
    apart = np.where(np.abs(second_n - first_n) > _LEAST_ERRORS * error, second_n - first_n, 0)
    found = []
    for (part, ends), second in product(parts.items(), (False, True)):
        above = np.maximum(apart[slice(*ends)] * (1 if second else -1), 0)
        if above.max() > _LEAST_SHARE * first_n.max():
            said = f"{_the_leg(comparison, second)} carries up to {5 * round(above.max() / 5)} N more"
            found.append(_Gap(above.mean(), part, second, said))
    return sorted(found, reverse=True)
