"""Find the steps that have just ended, and keep the few that say how even the legs are now."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from gaitcore.errors import InvalidValueError
from gaitcore.recording import Channel, Floats, Quantity, Recording
from gaitcore.running import RunningSettings
from gaitcore.running.layouts import in_stance
from gaitcore.running.split import count_steps
from gaitcore.running.stances import running_stances
from gaitcore.signals.forces import foot_forces, total_cop, total_force
from gaitcore.steps.contacts import LONGEST_CONTACT_S, RUNNING_CONTACT_S
from gaitcore.steps.leg_clues import Lateral
from gaitcore.steps.legs import Anchors, label_legs
from gaitcore.steps.measures import measure_forces, measure_walking
from gaitcore.steps.settings import WALKING_THRESHOLD_N
from gaitcore.steps.stances import Stances, find_stances
from gaitcore.steps.table import Columns
from gaitcore.steps.zeroing import swing_baseline
from gaitcore.symmetry.indices import INDICES

COLUMNS: dict[str, dict[str, Any]] = {
    "force_vertical_n": {},
    "left_force_n": {"side": "left"},
    "right_force_n": {"side": "right"},
    "force_ap_n": {"quantity": Quantity.AP_FORCE},
    "force_ml_n": {"quantity": Quantity.ML_FORCE},
    "cop_ap_mm": {"quantity": Quantity.COP_AP},
    "cop_ml_mm": {"quantity": Quantity.COP_ML},
}
MEASURES = {
    "peak_n": ("Peak force", "N", 1),
    "contact_time_s": ("Contact time", "ms", 1000),
    "impulse_ns": ("Impulse", "N·s", 1),
}
"""Each one's label, unit, and the factor to that unit."""
RATES_HZ = (40, 5000)
STRIDES = 20
WINDOW_S = 6.0
"""How far back each look reaches: the longest stance, a hop, and enough flights or swings to show the zero."""
HOP_S = 1.5
"""The most that is added between two looks."""
_SETTLED_S = 0.04
"""A filter's output changes as more samples come, until about this long before the last."""
_FEWEST_OF_EACH = 3


@dataclass(frozen=True)
class StreamLayout:
    """What the rows of a stream hold."""

    rate_hz: float
    columns: tuple[str, ...]

    def __post_init__(self) -> None:
        if not RATES_HZ[0] <= self.rate_hz <= RATES_HZ[1]:
            raise InvalidValueError(
                f"The rate is {self.rate_hz:.4g} Hz, but must be {RATES_HZ[0]} to {RATES_HZ[1]} Hz."
            )
        named = set(self.columns)
        has_force = "force_vertical_n" in named or {"left_force_n", "right_force_n"} <= named
        if not has_force or named - set(COLUMNS) or len(named) < len(self.columns):
            raise InvalidValueError(
                f"The columns are {', '.join(self.columns)[:200] or 'none'}. They must include force_vertical_n, or "
                f"left_force_n and right_force_n, and each be one of {', '.join(COLUMNS)}, once."
            )

    def samples(self, seconds: float) -> int:
        return round(seconds * self.rate_hz)

    def recording(self, rows: Floats, first: int = 0) -> Recording:
        """`first` is the number of samples before these rows."""
        start_s = first / self.rate_hz
        channels = (
            Channel(name, rows[:, at], self.rate_hz, start_s=start_s, **COLUMNS[name])
            for at, name in enumerate(self.columns)
        )
        return Recording(tuple(channels), "Live", "live stream")


def as_rows(recording: Recording) -> tuple[StreamLayout, Floats]:
    """A recording as a stream would bring it: each foot if it has them, and else the plate."""
    found: dict[str, Channel | None]
    if feet := foot_forces(recording):
        found = {"left_force_n": feet[0], "right_force_n": feet[1]}
    else:
        cop = total_cop(recording, Quantity.COP_ML)
        found = {"force_vertical_n": total_force(recording), "cop_ml_mm": cop if cop and cop.direction_known else None}
    channels = {name: each for name, each in found.items() if each is not None}
    rate_hz = next(iter(channels.values())).rate_hz
    return StreamLayout(rate_hz, tuple(channels)), np.column_stack([each.values for each in channels.values()])


@dataclass(frozen=True)
class LiveStep:
    """`leg` is 0 or 1."""

    contact_s: float
    toe_off_s: float
    peak_n: float
    impulse_ns: float
    place_mm: float | None
    leg: int = 0

    @property
    def contact_time_s(self) -> float:
        return self.toe_off_s - self.contact_s


@dataclass(frozen=True)
class RecentSteps:
    """The last strides, and which `leg` is the left if that is known. It is all that one look passes to the next."""

    steps: tuple[LiveStep, ...] = ()
    left_leg: int | None = None
    by_user: bool = False

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        steps = tuple(LiveStep(*(each[field.name] for field in fields(LiveStep))) for each in stored.get("steps", ()))
        return cls(steps, stored.get("left_leg"), stored.get("by_user", False))

    @property
    def legs(self) -> tuple[str, str]:
        return ("A", "B") if self.left_leg is None else ("left", "right")

    def side(self, step: LiveStep) -> str:
        return self.legs[step.leg ^ (self.left_leg or 0)]

    def described(self, step: LiveStep) -> dict[str, Any]:
        sizes = {name: round(getattr(step, name), 4) for name in ("contact_s", "toe_off_s", *MEASURES)}
        return {**sizes, "side": self.side(step)}

    def swapped(self) -> Self:
        """Legs with no sides get them: A is then the left."""
        return replace(self, left_leg=0 if self.left_leg is None else 1 - self.left_leg, by_user=True)

    def naming_last(self, side: str) -> Self:
        return replace(self, left_leg=self.steps[-1].leg ^ (side == "right"), by_user=True)

    def means(self, measure: str) -> tuple[float, float] | None:
        """Of the left (or A) and the other leg, once each has a few steps."""
        own = [[getattr(each, measure) for each in self.steps if self.side(each) == leg] for leg in self.legs]
        return (float(np.mean(own[0])), float(np.mean(own[1]))) if min(map(len, own)) >= _FEWEST_OF_EACH else None

    def index_pct(self, measure: str) -> float | None:
        means = self.means(measure)
        return means and float(INDICES["robinson"].of_ratio(means[1] / means[0]))

    @property
    def step_s(self) -> float | None:
        """Half a stride, so that a limp does not bias it."""
        strides = [b.contact_s - a.contact_s for a, b in zip(self.steps[-12:], self.steps[-12:][2:], strict=False)]
        return float(np.median(strides)) / 2 if strides else None

    def advanced(self, window: Recording) -> tuple[Self, list[dict[str, Any]]]:
        """Take in the steps of the window that ended after the last known one. Also gives those, described."""
        feet, recent, told = foot_forces(window), self, []
        found = _of_feet(feet) if feet else _of_plate(window)
        for step in sorted(found, key=lambda each: each.toe_off_s):
            same_foot = [each for each in recent.steps if not feet or each.leg == step.leg]
            is_new = not same_foot or (step.contact_s + step.toe_off_s) / 2 > same_foot[-1].toe_off_s
            if is_new and step.toe_off_s < window.duration_s - _SETTLED_S:
                recent = recent._on_its_foot(step) if feet else recent._labelled(step)
                told.append(recent.described(recent.steps[-1]))
        return recent, told

    def _on_its_foot(self, step: LiveStep) -> Self:
        return replace(self, steps=(*self.steps, step)[-2 * STRIDES :], left_leg=self.left_leg or 0)

    def _labelled(self, step: LiveStep) -> Self:
        """The oldest step carries its label forward. Steps that cannot be tied to the newest are dropped."""
        steps = (*self.steps, step)[-2 * STRIDES :]
        contact_s, toe_off_s, place = np.array([(x.contact_s, x.toe_off_s, x.place_mm) for x in steps], dtype=float).T
        count, oldest = count_steps(contact_s, toe_off_s), [(0, bool(steps[0].leg ^ (self.left_leg or 0)))]
        anchors = Anchors(named=oldest) if self.by_user else Anchors(inferred=oldest)
        lateral = Lateral(count.against_neighbours(place), knows_right=True)
        legs = label_legs(count, lateral, None, Anchors(lettered=oldest) if self.left_leg is None else anchors)
        tied = np.flatnonzero(legs.segment == legs.segment[-1])
        kept = tuple(replace(steps[at], leg=int(legs.leg[at])) for at in tied)
        return type(self)(kept, 0 if legs.named[-1] else None, self.by_user and not tied[0])


def _steps(
    stances: Stances, sizes: Columns, times: Sequence[Floats], places: Floats | None = None, leg: int = 0
) -> list[LiveStep]:
    columns = *map(stances.seconds, times), sizes["peak_n"], sizes["impulse_ns"]
    where = [None] * len(stances) if places is None else [None if np.isnan(x) else float(x) for x in places]
    return [
        LiveStep(float(a), float(b), float(c), float(d), place, leg)
        for a, b, c, d, place in zip(*columns, where, strict=True)
    ]


def _of_plate(window: Recording) -> list[LiveStep]:
    found, cop = running_stances(total_force(window), RunningSettings()), total_cop(window, Quantity.COP_ML)
    places = in_stance(cop, found.stances) if cop else None
    return _steps(found.stances, measure_forces(found.stances), (found.contact, found.toe_off), places)


def _of_feet(feet: tuple[Channel, Channel]) -> list[LiveStep]:
    found = []
    for leg, foot in enumerate(feet):
        stances = find_stances(foot, swing_baseline).lasting(RUNNING_CONTACT_S[0], LONGEST_CONTACT_S)
        measure = measure_forces
        if len(stances) and stances.durations_s[-1] > RUNNING_CONTACT_S[1]:
            stances = find_stances(foot, swing_baseline, threshold_n=WALKING_THRESHOLD_N)
            stances, measure = stances.lasting(RUNNING_CONTACT_S[0], LONGEST_CONTACT_S), measure_walking
        found += _steps(stances, measure(stances), (stances.contact, stances.toe_off), leg=leg)
    return found


def updates(
    layout: StreamLayout, recent: RecentSteps, before: Floats, block: Floats, first: int
) -> Iterator[tuple[RecentSteps, list[dict[str, Any]]]]:
    """Advance over a block of any length. `before` are the rows just ahead of it, and `first` is its own place."""
    rows, hop, reach = np.vstack([before, block]), layout.samples(HOP_S), layout.samples(WINDOW_S)
    for end in range(len(before) + hop, len(rows) + hop, hop):
        start = max(min(end, len(rows)) - reach, 0)
        recent, told = recent.advanced(layout.recording(rows[start:end], first - len(before) + start))
        yield recent, told


class Tracker:
    """A stream in memory, which does not grow."""

    def __init__(self, layout: StreamLayout) -> None:
        self.layout, self.recent = layout, RecentSteps()
        self._before, self._count = np.empty((0, len(layout.columns))), 0

    def feed(self, block: Floats) -> list[dict[str, Any]]:
        """The steps that this block ends."""
        steps = []
        for recent, told in updates(self.layout, self.recent, self._before, block, self._count):
            self.recent = recent
            steps += told
        self._before = np.vstack([self._before, block])[-self.layout.samples(WINDOW_S) :]
        self._count += len(block)
        return steps
