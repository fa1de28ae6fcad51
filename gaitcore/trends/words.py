"""Numbers and dates as the sentences about trends show them."""

import math
from datetime import date

from gaitcore.symmetry.compare import Interval


def number(value: float, decimals: int = 1, signed: bool = True) -> str:
    if not math.isfinite(value):
        return "–"
    return f"{round(value, decimals) + 0.0:{'+' if signed else ''}.{decimals}f}".replace("-", "−")


def span(interval: Interval, decimals: int = 1, signed: bool = True) -> str:
    _, low, high = interval
    return f"{number(low, decimals, signed)} to {number(high, decimals, signed)}" if math.isfinite(low) else "–"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def day_text(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
