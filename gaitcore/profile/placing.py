"""A profile: each measure's value, and its place among healthy people wherever they were measured alike."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from gaitcore.profile.measures import MEASURES
from gaitcore.profile.norms import RANGE_PCT, Norm, norms
from gaitcore.recording import Conditions
from gaitcore.speeds import speed_text
from gaitcore.words import capitalised, listed

OWN_PACE = "walking_sensors"
"""The reference whose people walked at their own pace, which was not recorded."""
OWN_PACE_M_S = (1.0, 1.5)
_ESTIMATE_MARGIN = 0.1
"""An estimate this far outside the fitted speeds may well be of a speed within them."""
_LEVEL_PCT = 1.0
_LIGHTEST_ADULT_KG = 38.0


@dataclass(frozen=True)
class Placed:
    """A measure's `value` in its `unit`. Of healthy `people`, 90 % lie from `low` to `high`."""

    value: float
    unit: str
    percentile: float | None = None
    low: float | None = None
    median: float | None = None
    high: float | None = None
    people: int | None = None


@dataclass(frozen=True)
class GaitProfile:
    """`speed_source` is "given" or "estimated". `unplaced` says why some measures have no percentile."""

    speed_m_s: float | None = None
    speed_source: str | None = None
    measures: Mapping[str, Placed] = field(default_factory=dict)
    foot_strike: Mapping[str, str] = field(default_factory=dict)
    peers: str = ""
    unplaced: str = ""

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**{**stored, "measures": {key: Placed(**each) for key, each in stored["measures"].items()}})

    @property
    def speed_text(self) -> str:
        return speed_text(self.speed_m_s, self.speed_source == "estimated") if self.speed_m_s else ""

    @property
    def strike_text(self) -> str:
        """Midfoot and forefoot lie too close together to call two feet different for that alone."""
        kinds = sorted(set(self.foot_strike.values()), reverse=True)
        if len(self.foot_strike) == 2 and (len(kinds) == 1 or "rearfoot" not in kinds):
            return f"{' or '.join(kinds).capitalize()} strike on both feet."
        said = listed(
            f"{kind} strike on {'leg' if leg in 'AB' else 'the'} {leg}" for leg, kind in self.foot_strike.items()
        )
        return said and f"{capitalised(said)}."

    @property
    def basis_text(self) -> str:
        """Whom the ranges come from, or why there are none."""
        if not (people := sorted({each.people for each in self.measures.values() if each.people})):
            return self.unplaced
        count = " to ".join(map(str, dict.fromkeys([people[0], people[-1]])))
        said = f"Bands hold {RANGE_PCT} % of {self.peers} (from {count} people). High or low is neither good nor bad."
        return f"{said} {self.unplaced}".strip()

    def to_json(self) -> dict[str, Any]:
        return {
            "speed_m_s": self.speed_m_s,
            "speed_source": self.speed_source,
            "foot_strike": self.foot_strike,
            "profile": self.measures,
            "profile_basis": self.basis_text,
        }


def place(
    values: Mapping[str, float],
    speed: tuple[float | None, str | None],
    reference: str,
    conditions: Conditions,
    unlike: Collection[str] = (),
    variant: str = "",
) -> GaitProfile:
    """`unlike` are measures that were not taken as the reference's were. `variant` picks a norm's other definition."""
    (speed_m_s, source), known = speed, norms(reference)
    own = {key: norm for key in values if (norm := known.get(f"{key}/{variant}") or known.get(key))}
    peers = "healthy runners" if reference == "running" else "healthy walkers"
    peers += " at their own pace" if reference == OWN_PACE else " at this speed"
    at_m_s = speed_m_s or (OWN_PACE_M_S[0] if reference == OWN_PACE else 0)
    margin = _ESTIMATE_MARGIN if source == "estimated" else 0.01
    fits = {key for key, x in own.items() if x.slowest_m_s * (1 - margin) <= at_m_s <= x.fastest_m_s * (1 + margin)}
    unplaced = ""
    if abs(conditions.incline_pct or 0) > _LEVEL_PCT:
        fits, unplaced = set(), "There are no reference ranges for a slope."
    elif (conditions.mass_kg or _LIGHTEST_ADULT_KG) < _LIGHTEST_ADULT_KG:
        fits, unplaced = set(), "There are no reference ranges for children."
    elif not at_m_s:
        unplaced = "Reference ranges need the speed, which is not known."
    elif fits != set(own):
        unplaced = f"{'Some measures have' if fits else 'There is'} no reference range at this speed."
    elif fits & set(unlike):
        unplaced = "Some measures have no range, since this force was smoothed or timed unlike the reference's."
    placed = {
        key: _placed(key, value, own[key] if key in fits and key not in unlike else None, at_m_s)
        for key, value in values.items()
    }
    return GaitProfile(speed_m_s, source, placed, {}, peers, unplaced)


def _placed(key: str, value: float, norm: Norm | None, speed_m_s: float) -> Placed:
    if norm is None:
        return Placed(value, MEASURES[key].unit)
    low, median, high = (norm.value_at(50 + side * RANGE_PCT / 2, speed_m_s) for side in (-1, 0, 1))
    return Placed(value, MEASURES[key].unit, norm.percentile(value, speed_m_s), low, median, high, norm.people)
