"""Numbers, dates and lists as sentences show them."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=(?:%|N·s|kN|N|BW|Hz|ms|mm|cm|m/s|km/h|mph|kg|min|[sgh]|points)(?!\w))")


def number(value: float, decimals: int = 1, signed: bool = True) -> str:
    if not math.isfinite(value):
        return "–"
    rounded = round(value, decimals) + 0.0
    return f"{rounded:{'+' if signed and rounded else ''}.{decimals}f}".replace("-", "−")


def span(interval: tuple[float, float, float], decimals: int = 1, signed: bool = True) -> str:
    """The two ends of an interval, which follow its value."""
    _, low, high = interval
    return f"{number(low, decimals, signed)} to {number(high, decimals, signed)}" if math.isfinite(low) else "–"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object]) -> str:
    """Such as "a, b and c"."""
    words = [str(item) for item in items]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def first_few(items: Sequence[object], most: int) -> list[object]:
    """For `listed`, which then ends in "and 2 more"."""
    return [*items[:most], f"{len(items) - most} more"] if len(items) > most else list(items)


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters as they are."""
    return text[:1].upper() + text[1:]


def quoted(named: Sequence[Any], most: int = 3) -> str:
    """The names of channels or columns, for a message."""
    names = ", ".join(f'"{each.name}"' for each in named[:most])
    return names + (f" and {len(named) - most} more" if len(named) > most else "")


def day_text(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def moment_text(moment: datetime) -> str:
    return f"{moment:%d %b %Y, %H:%M}"


def duration_text(seconds: float) -> str:
    """Such as "2 h 05 min", "12 min" or "45 s"."""
    if round(seconds) < 60:
        return f"{seconds:.0f} s" if seconds >= 10 or not seconds else f"{seconds:.1f} s"
    if round(seconds) < 600:
        minutes, rest = divmod(round(seconds), 60)
        return f"{minutes} min {rest:02} s" if rest else f"{minutes} min"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def unbroken(text: str) -> str:
    """With a no-break space between each number and its unit."""
    return _BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", text)
