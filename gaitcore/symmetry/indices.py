"""The five symmetry indices.

Each is a rising function of the ratio right / left. So one interval and one threshold, found for that
ratio, give the same answer in all five, although their numbers differ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitcore.words import number, span


@dataclass(frozen=True)
class Index:
    label: str
    formula: str
    unit: str
    of_ratio: Callable[[Any], Any]
    source: str = ""
    cites: tuple[str, ...] = ()

    @property
    def stated(self) -> str:
        """For a methods section."""
        return f"{self.label}, {self.formula}" + (f" ({self.source})" if self.source else "")

    @property
    def even(self) -> float:
        """The value for two equal legs."""
        return float(self.of_ratio(1.0))

    def text(self, value: float) -> str:
        return number(value) if self.unit else number(value, 3, signed=False)

    def span(self, interval: tuple[float, float, float]) -> str:
        """The two ends of an interval, which follow its value."""
        return span(interval) if self.unit else span(interval, 3, signed=False)


INDICES = {
    "robinson": Index(
        "Robinson index",
        "200 (R − L)/(R + L)",
        "%",
        lambda r: 200 * (r - 1) / (r + 1),
        "Robinson, Herzog and Nigg 1987",
        ("robinson",),
    ),
    "ratio": Index("Ratio", "R/L", "", lambda r: r),
    "log_ratio": Index("Log ratio", "100 ln(R/L)", "%", lambda r: 100 * np.log(r)),
    "share": Index(
        "Share of the larger side", "100 (R − L)/max(L, R)", "%", lambda r: 100 * (r - 1) / np.maximum(r, 1)
    ),
    "angle": Index(
        "Zifchock angle",
        "100 (45° − atan(L/R))/90°",
        "%",
        lambda r: 100 * (45 - np.degrees(np.arctan2(1, r))) / 90,
        "Zifchock and colleagues 2008",
        ("zifchock",),
    ),
}


def ratio_of(robinson_pct: float) -> float:
    """The ratio right / left that gives this Robinson index."""
    return (200 + robinson_pct) / (200 - robinson_pct)
