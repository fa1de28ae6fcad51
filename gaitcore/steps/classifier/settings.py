"""The activity method's settings."""

from dataclasses import dataclass
from typing import Any

from gaitcore.errors import InvalidValueError
from gaitcore.settings import Settings, setting

METHODS = {"steps": "Harmonics, checked by steps", "humphreys": "Humphreys, as published"}
SIGNALS = {"auto": "Detect automatically", "foot": "One foot", "sum": "Both feet, summed"}
SCALES = {"auto": "Check against the data", "mass": "Trust the mass and the sensor"}

_SLOWEST = {"walking": 0.6, "running": 0.9}
"""The share of a band's lowest frequency down to which steps still show its gait."""

Band = tuple[float, float, float, float]
"""Lowest and highest frequency in Hz, then lowest and highest magnitude in body weights."""


def _technical(default: float, label: str, help: str, unit: str, low: float, high: float, step: float) -> Any:
    return setting(default, label, help, unit=unit, low=low, high=high, step=step, advanced=True)


def _frequency(default: float, label: str) -> Any:
    return _technical(default, label, "Strides of one foot in a second.", "Hz", 0.25, 5, 0.1)


def _magnitude(default: float, label: str) -> Any:
    return _technical(default, label, "The amplitude, summed over the harmonics.", "BW", 0, 10, 0.1)


@dataclass(frozen=True)
class ActivitySettings(Settings):
    """How bouts are found, and how their load is added up.

    Examples
    --------
    >>> ActivitySettings(method="humphreys", exponent=7).exponent
    7.0
    """

    method: str = setting(
        "steps", "Method", "The published rule uses the spectrum alone, and misses much gait.", choices=METHODS
    )
    scale: str = setting(
        "auto", "Body weight", "Mean force in gait is body weight, which shows an uncalibrated insole.", choices=SCALES
    )
    exponent: float = setting(
        4.0, "Load exponent", "The m to which each peak is raised. Higher values favour hard steps.", low=1, high=12
    )
    root: str = setting(
        "m", "Load root", "Authors differ in the root of the sum.", choices={"m": "1/m", "2m": "1/(2m)"}
    )
    signal: str = setting(
        "auto", "A channel with no side is", "A sum is split into two feet first.", choices=SIGNALS, advanced=True
    )
    window_s: float = _technical(8.0, "Window", "The length of each spectrum.", "s", 2, 32, 1)
    shift_s: float = _technical(0.1, "Shift", "From one window to the next.", "s", 0.02, 2, 0.1)
    harmonics: int = _technical(5, "Harmonics", "How many are summed, the fundamental included.", "", 1, 8, 1)
    half_width_hz: float = _technical(0.2, "Half-width", "Of each band. The paper gives none.", "Hz", 0.02, 1, 0.05)
    walking_low_hz: float = _frequency(0.5, "Walking, lowest frequency")
    walking_high_hz: float = _frequency(1.5, "Walking, highest frequency")
    walking_low_bw: float = _magnitude(0.6, "Walking, lowest magnitude")
    walking_high_bw: float = _magnitude(1.6, "Walking, highest magnitude")
    running_low_hz: float = _frequency(1.0, "Running, lowest frequency")
    running_high_hz: float = _frequency(3.0, "Running, highest frequency")
    running_low_bw: float = _magnitude(1.4, "Running, lowest magnitude")
    running_high_bw: float = _magnitude(2.6, "Running, highest magnitude")
    margin_pct: float = _technical(30.0, "Magnitude margin", "Widens the bands when steps check them.", "%", 0, 90, 5)
    fewest_strides: int = _technical(3, "Fewest strides", "In a row, of either foot, to begin a bout.", "", 1, 10, 1)
    pause_s: float = _technical(2.5, "Longest pause", "A turn or stumble that does not end a bout.", "s", 0, 30, 0.5)
    running_saturation_min: float = _technical(
        5.0, "Saturation in running", "eDLS-style: cycles count less after this long.", "min", 0.1, 1440, 1
    )
    walking_saturation_min: float = _technical(
        10.0, "Saturation in walking", "eDLS-style: cycles count less after this long.", "min", 0.1, 1440, 1
    )
    recovery_h: float = _technical(2.0, "Recovery", "eDLS-style: the time constant in rest.", "h", 0.01, 48, 0.5)
    day_start_h: int = _technical(0, "A day starts at", "The hour on the recording's clock.", "h", 0, 23, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        for gait in ("walking", "running"):
            low_hz, high_hz, low_bw, high_bw = self.band(gait)
            for low, high, unit in ((low_hz, high_hz, "Hz"), (low_bw, high_bw, "BW")):
                if low >= high:
                    raise InvalidValueError(
                        f"The {gait} band runs from {low:g} to {high:g} {unit}, but must end above its start."
                    )

    @property
    def as_published(self) -> bool:
        return self.method == "humphreys"

    @property
    def root_order(self) -> float:
        return self.exponent * (2 if self.root == "2m" else 1)

    @property
    def longest_stride_s(self) -> float:
        return 1 / min(self.band_in_force(gait)[0] for gait in ("walking", "running"))

    def band(self, gait: str) -> Band:
        """As it was set, for "walking" or "running"."""
        if gait == "walking":
            return self.walking_low_hz, self.walking_high_hz, self.walking_low_bw, self.walking_high_bw
        return self.running_low_hz, self.running_high_hz, self.running_low_bw, self.running_high_bw

    def band_in_force(self, gait: str) -> Band:
        """With the margin on its magnitudes, and room for slow gait. The published rule has neither."""
        if self.as_published:
            return self.band(gait)
        low_hz, high_hz, low_bw, high_bw = self.band(gait)
        margin = self.margin_pct / 100
        return low_hz * _SLOWEST[gait], high_hz, low_bw * (1 - margin), high_bw * (1 + margin)
