"""Each measure among healthy people, as a line in the logarithm of speed and the scatter about it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special

FITTED = Path(__file__).with_name("norms.json")
"""By reference and measure, as `scripts/fit_norms.py` derives them."""
RANGE_PCT = 90
_LINEAR = ("step_width",)
"""It comes near zero, where a logarithm would stretch it."""


@dataclass(frozen=True)
class Norm:
    """`scatter` is the error for a person left out of the fit. With few `people`, Student's t widens the range."""

    intercept: float
    slope: float
    scatter: float
    people: int
    slowest_m_s: float
    fastest_m_s: float
    logarithmic: bool = True

    def percentile(self, value: float, speed_m_s: float) -> float:
        above = (np.log(value) if self.logarithmic else value) - self._middle(speed_m_s)
        return float(100 * special.stdtr(self.people - 1, above / self.scatter))

    def value_at(self, percentile: float, speed_m_s: float) -> float:
        found = self._middle(speed_m_s) + self.scatter * special.stdtrit(self.people - 1, percentile / 100)
        return float(np.exp(found) if self.logarithmic else max(found, 0))

    def _middle(self, speed_m_s: float) -> float:
        return float(self.intercept + self.slope * np.log(speed_m_s))


def fit_norm(key: str, rows: pd.DataFrame) -> Norm:
    """`rows` have `person`, `speed_m_s` and `value`. Each person weighs the same. One speed for all gives no slope."""
    person, speed, value = (rows[name].to_numpy() for name in ("person", "speed_m_s", "value"))
    weight = 1 / rows.groupby("person")["value"].transform("size").to_numpy()
    x, y = np.log(speed), value if key in _LINEAR else np.log(value)

    def line(kept: np.ndarray) -> np.ndarray:
        return np.append(0, np.polyfit(x[kept], y[kept], int(np.ptp(x) > 0), w=np.sqrt(weight[kept])))[-2:]

    errors = np.empty(len(y))
    for each in set(person):
        errors[person == each] = (y - np.polyval(line(person != each), x))[person == each]
    slope, intercept = line(np.ones(len(y), dtype=bool))
    scatter = np.sqrt(np.average(errors**2, weights=weight))
    return Norm(intercept, slope, scatter, len(set(person)), speed.min(), speed.max(), key not in _LINEAR)


@cache
def norms(reference: str) -> Mapping[str, Norm]:
    return {key: Norm(**each) for key, each in json.loads(FITTED.read_text("utf-8")).get(reference, {}).items()}
