"""The fixed filters that Alkhatib and colleagues found in the literature."""

from dataclasses import dataclass

from gaitcore.filtering.classical import above_nyquist
from gaitcore.filtering.settings import Filter


@dataclass(frozen=True)
class NamedFilter:
    label: str
    filter: Filter

    def unusable(self, rate_hz: float) -> str | None:
        """Why it cannot filter a signal of this rate, or None."""
        return above_nyquist(self.filter.cutoff_hz, rate_hz) if self.filter.method == "butterworth" else None


def _butterworth(cutoff_hz: int, order: int, note: str = "") -> tuple[str, NamedFilter]:
    label = f"Butterworth {cutoff_hz} Hz, order {order}" + (f" ({note})" if note else "")
    return f"{cutoff_hz}hz-order{order}", NamedFilter(label, Filter("butterworth", cutoff_hz=cutoff_hz, order=order))


def _average(points: int) -> tuple[str, NamedFilter]:
    return f"average{points}", NamedFilter(f"Moving average, {points} points", Filter("moving-average", points=points))


PRESETS = dict(
    [
        _butterworth(6, 2),
        _butterworth(15, 2, "order assumed"),
        _butterworth(20, 2),
        _butterworth(20, 4),
        _butterworth(25, 2, "its comparator"),
        _butterworth(25, 4),
        _butterworth(50, 2),
        _butterworth(75, 2, "order assumed"),
        _butterworth(100, 4),
        _average(7),
        _average(13),
    ]
)
