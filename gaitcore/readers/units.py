"""The units that files use, and what takes each to the library's."""

import re
import unicodedata
from enum import StrEnum
from functools import lru_cache

from gaitcore.recording import GRAVITY_M_S2, NEWTONS_IN, Quantity


class Kind(StrEnum):
    """What a column measures, whatever its direction."""

    FORCE = "force"
    MOMENT = "moment"
    COP = "centre of pressure"
    ACCELERATION = "acceleration"
    TIME = "time"
    COUNTER = "counter"
    OTHER = "other"


BODY_WEIGHTS = {"BW": 1.0, "%BW": 0.01, "N/kg": 1 / GRAVITY_M_S2}
PRESSURES = ("kPa", "N/cm2")
UNCALIBRATED = ("counts", "V", "mV", *PRESSURES)
FACTORS: dict[Kind, dict[str, float]] = {
    Kind.FORCE: NEWTONS_IN,
    Kind.MOMENT: {"N.mm": 1.0, "N.cm": 10.0, "N.m": 1e3, "lbf.in": 112.984829, "lbf.ft": 1355.817948},
    Kind.COP: {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4},
    Kind.ACCELERATION: {"g": 1.0, "m/s2": 1 / GRAVITY_M_S2, "mg": 1e-3, "mm/s2": 1e-3 / GRAVITY_M_S2},
    Kind.OTHER: {},
}
"""To N, N.mm, mm and g."""
SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0}

KIND_OF = {
    Quantity.VERTICAL_FORCE: Kind.FORCE,
    Quantity.AP_FORCE: Kind.FORCE,
    Quantity.ML_FORCE: Kind.FORCE,
    Quantity.COP_AP: Kind.COP,
    Quantity.COP_ML: Kind.COP,
    Quantity.FREE_MOMENT: Kind.MOMENT,
    Quantity.ACCELERATION: Kind.ACCELERATION,
    Quantity.OTHER: Kind.OTHER,
}
UNIT_CHOICES = {
    quantity: (*FACTORS[kind], *((*BODY_WEIGHTS, *UNCALIBRATED) if kind == Kind.FORCE else ()))
    for quantity, kind in KIND_OF.items()
}
"""The units that a correction may give each quantity."""

_SPELLINGS = {
    "N": "newton newtons",
    "kN": "kilonewton kilonewtons",
    "lbf": "lb lbs pound pounds",
    "kgf": "kg kp",
    "BW": "bws xbw bodyweight bodyweights",
    "%BW": "pctbw bw% %bodyweight",
    "counts": "count cnt cnts bits bit adc lsb raw au",
    "V": "volt volts voltage",
    "N.m": "newtonmeter newtonmetre newtonmeters",
    "lbf.in": "lbin inlb inlbf inlbs",
    "lbf.ft": "lbft ftlb ftlbf ftlbs",
    "m": "meter meters metre metres",
    "in": "inch inches",
    "m/s2": "m/s/s ms2 mps2 mss m/sec2",
    "g": "gs",
    "s": "sec secs second seconds seg sek",
    "ms": "msec msecs millis millisecond milliseconds",
    "us": "μs usec micros microsecond microseconds",
    "ns": "nanos nanosecond nanoseconds",
    "min": "mins minute minutes",
    "h": "hr hours",
    "uV": "μv",
    "deg": "° degrees",
    "deg/s": "°/s dps",
    "no unit": "nounits unitless",
}
_OF_ONE_SPELLING = ("rad", "rad/s", "m/s", "km/h", "mmHg", "Pa", "psi", "%")


def _squeezed(text: str) -> str:
    return re.sub(r"[\s.*·^_'()\[\]\-−]", "", unicodedata.normalize("NFKC", text).lower())


_NAMED = [*(unit for factors in FACTORS.values() for unit in factors), *BODY_WEIGHTS, *UNCALIBRATED, *_SPELLINGS]
_UNITS = {_squeezed(way): unit for unit in _NAMED for way in (unit, *_SPELLINGS.get(unit, "").split())}
_UNITS |= {_squeezed(unit): unit for unit in _OF_ONE_SPELLING}


@lru_cache(1024)
def unit_named(text: str) -> str | None:
    """The usual spelling of a unit, or None when the text is no known unit."""
    return _UNITS.get(_squeezed(text))
