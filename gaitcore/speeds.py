"""Speeds as people type and read them. Everything else holds metres a second."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

UNITS = {"m/s": "m/s", "km/h": "km/h", "mph": "mph", "min/km": "Pace, min/km", "min/mi": "Pace, min/mile"}
_METRES = {"m/s": 3600.0, "km/h": 1000.0, "mph": 1609.344, "min/km": 1000.0, "min/mi": 1609.344}
"""Covered in an hour at one of a speed's unit, or the distance of a pace."""
_SPELLED = {"m/s": "m/?s", "km/h": "km/?h|kph", "mph": "mph|mi/h", "min/km": "(min)?/km", "min/mi": "(min)?/mi(le)?"}
_TYPED = re.compile(r"(?:(\d{1,3}):([0-5]\d)|(\d{1,6}(?:[.,]\d*)?|[.,]\d+))(.*)")
_unit: ContextVar[str] = ContextVar("speed_unit", default="m/s")


@contextmanager
def speeds_in(unit: str) -> Iterator[None]:
    """Like a locale: within it, speeds are worded in this unit."""
    before = _unit.set(unit)
    try:
        yield
    finally:
        _unit.reset(before)


def speed_unit() -> str:
    return _unit.get()


def linear_unit() -> tuple[str, float]:
    """For a slope or an axis, which a pace would bend: the unit in force or its speed, and how many make 1 m/s."""
    unit = {"min/km": "km/h", "min/mi": "mph"}.get(speed_unit(), speed_unit())
    return unit, 3600 / _METRES[unit]


def parse_speed(text: str, unit: str = "m/s") -> float:
    """Such as "12 km/h", "7.5 mph" or "5:00/km", in m/s. A bare number is in `unit`. NaN if it is no speed."""
    if not (found := _TYPED.fullmatch("".join(text.lower().split()))):
        return math.nan
    minutes, seconds, plain, spelled = found.groups()
    if spelled:
        unit = next((name for name, pattern in _SPELLED.items() if re.fullmatch(pattern, spelled)), "")
    value = int(minutes) + int(seconds) / 60 if minutes else float(plain.replace(",", "."))
    if unit.startswith("min") and value:
        return _METRES[unit] / (60 * value)
    if not unit or minutes:
        return math.nan
    return value if unit == "m/s" else value * _METRES[unit] / 3600


def speed_number(m_s: float, estimated: bool = False) -> str:
    """In the unit in force. An estimate gets no more digits than it can bear."""
    if (unit := speed_unit()).startswith("min"):
        nearest_s = 5 if estimated else 1
        minutes, seconds = divmod(nearest_s * round(_METRES[unit] / m_s / nearest_s), 60)
        return f"{minutes}:{seconds:02}"
    return f"{round(m_s * 3600 / _METRES[unit], 1 if estimated else 2):g}"


def speed_text(m_s: float, estimated: bool = False) -> str:
    return f"{'about ' * estimated}{speed_number(m_s, estimated)} {speed_unit()}"
