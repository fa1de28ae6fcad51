"""What a filter is, and which filters are compared."""

import re
from dataclasses import dataclass
from typing import Self

from gaitcore.errors import InvalidValueError
from gaitcore.settings import Settings, setting

MOST_MODES = 30
NO_FILTER = "none"
SLOTS = ("filter_1", "filter_2", "filter_3", "filter_4")

METHODS = {
    "emd": "Adaptive EMD",
    "butterworth": "Butterworth",
    "moving-average": "Moving average",
    "residual": "Butterworth, by residual analysis",
    "drop-modes": "Drop IMFs (Alkhatib)",
    "mode-cutoff": "Butterworth at IMF 1 (Alkhatib)",
}
FIELDS_OF = {
    "emd": (),
    "butterworth": ("cutoff_hz", "order", "zero_lag", "corrected"),
    "moving-average": ("points", "zero_lag"),
    "residual": ("order", "zero_lag", "corrected"),
    "drop-modes": ("modes", "below_pct", "above_hz"),
    "mode-cutoff": ("order", "zero_lag", "corrected"),
}
"""The settings that each method reads, besides those of the sift."""


@dataclass(frozen=True, kw_only=True)
class SiftSettings(Settings):
    """How a signal is split into modes.

    Examples
    --------
    >>> SiftSettings(sift="ensemble", pairs=10).pairs
    10
    """

    sift: str = setting(
        "masked",
        "Sift",
        "How the IMFs are found. The paper's is plain, which mixes real force into the first IMF.",
        choices={"masked": "Masked", "plain": "Plain", "ensemble": "Ensemble"},
    )
    engine: str = setting(
        "gaitcore",
        "Engine",
        "The emd package sifts by the same rule, more slowly.",
        choices={"gaitcore": "Gaitcore", "emd": "The emd package"},
        advanced=True,
    )
    max_modes: int | None = setting(
        None, "Most IMFs", "What is slower stays in the residue.", low=1, high=MOST_MODES, advanced=True
    )
    stop: float = setting(
        0.1,
        "Stop rule",
        "Sifting ends when the squared change over the squared signal falls to this.",
        low=0.0001,
        high=1,
        step=0.05,
        advanced=True,
    )
    pairs: int = setting(
        10, "Ensemble pairs", "Each noise is added once and subtracted once.", low=1, high=200, advanced=True
    )
    noise_share: float = setting(
        0.2, "Ensemble noise", "Over the signal's standard deviation.", low=0.001, high=2, step=0.05, advanced=True
    )
    seed: int = setting(0, "Ensemble seed", "The same seed gives the same IMFs.", low=0, high=1e9, advanced=True)


@dataclass(frozen=True, kw_only=True)
class SignalSettings(SiftSettings):
    """The signal that filters are judged on. A cutoff or modes that come from the data come from this."""

    channel: str | None = setting(None, "Channel", "The one to study; by default the main one.", high=300)
    start_s: float | None = setting(None, "From", "Start of the part to study.", unit="s", low=0, flag="--from")
    end_s: float | None = setting(None, "To", "End of the part to study.", unit="s", low=0, flag="--to")
    all_channels: bool = setting(
        False, "Filter every channel", "Not only force, acceleration and the one studied.", advanced=True
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start_s is not None and self.end_s is not None and self.end_s <= self.start_s:
            raise InvalidValueError(f"The range ends at {self.end_s:g} s, but must end after {self.start_s:g} s.")

    @property
    def shared(self) -> dict[str, object]:
        return {each.name: getattr(self, each.name) for each in SignalSettings.declarations()}


@dataclass(frozen=True)
class Filter(SignalSettings):
    """One filter. The default needs no tuning.

    Examples
    --------
    >>> Filter("butterworth", cutoff_hz=25) == Filter.from_text("butterworth cutoff_hz=25")
    True
    """

    method: str = setting(
        "emd", "Method", "The adaptive filter, emd, needs no other setting.", choices=METHODS, by_position=True
    )
    cutoff_hz: float = setting(25.0, "Cutoff", "Of a Butterworth filter.", unit="Hz", low=0.1, high=50_000)
    order: int = setting(2, "Order", "Of each pass of a Butterworth filter.", low=1, high=10)
    zero_lag: bool = setting(True, "Zero lag", "Forward and backward, or centred. Otherwise causal.")
    corrected: bool = setting(
        False, "Correct the cutoff", "Design higher, so that two passes together are 3 dB down at the cutoff."
    )
    points: int = setting(7, "Points", "Of a moving average.", low=2, high=10_001, step=2)
    modes: str | None = setting(None, "IMFs", "Those to drop, as in 1,2. The fastest is 1.", high=100)
    below_pct: float | None = setting(
        None, "Power below", "Drop each IMF with a smaller share of the power.", unit="%", low=0, high=100, step=0.1
    )
    above_hz: float | None = setting(
        None, "Frequency above", "Drop each IMF with a higher mean frequency.", unit="Hz", low=0, high=50_000
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        words = re.findall(r"[^,\s]+", self.modes or "")
        if not all(word.isascii() and word.isdigit() and 1 <= int(word) <= MOST_MODES for word in words):
            raise InvalidValueError(f"The IMFs must be numbers from 1 to {MOST_MODES}, as in 1,2, not {self.modes!r}.")
        object.__setattr__(self, "modes", ",".join(map(str, sorted(set(map(int, words))))) or None)
        if self.method == "moving-average" and self.zero_lag and self.points % 2 == 0:
            raise InvalidValueError(f"Points is {self.points}, but must be odd for an average with zero lag.")

    @classmethod
    def from_text(cls, text: str, study: SignalSettings = SignalSettings()) -> Self:
        """From a method and its settings, as in "butterworth cutoff_hz=25 order=4"."""
        method, *words = text.split() or [""]
        fields = FIELDS_OF[cls(method).method]
        given = dict(word.partition("=")[::2] for word in words)
        if unknown := [name for name in given if name not in fields]:
            raise InvalidValueError(
                f"The filter {method} has no setting {unknown[0]!r}. It takes {', '.join(fields) or 'none'}."
            )
        return cls.parse({**study.shared, **given, "method": method})

    @property
    def text(self) -> str:
        """What `from_text` reads."""
        given = {name: getattr(self, name) for name in FIELDS_OF[self.method]}
        words = [f"{name}={str(x).lower().removesuffix('.0')}" for name, x in given.items() if x is not None]
        return " ".join([self.method, *words])

    @property
    def mode_numbers(self) -> tuple[int, ...]:
        return tuple(map(int, self.modes.split(","))) if self.modes else ()

    @property
    def name(self) -> str:
        """In a few words, as far as that can be said without the data."""
        return {
            "butterworth": f"Butterworth {self.cutoff_hz:g} Hz",
            "moving-average": f"Moving average of {self.points} points",
            "residual": "Butterworth by residual analysis",
        }.get(self.method, METHODS[self.method])


_AS_TEXT = f'A method and its settings, as in "butterworth cutoff_hz=25 order=4", or {NO_FILTER}.'


@dataclass(frozen=True)
class FilteringSettings(SignalSettings):
    """Up to four filters, each as the text that `Filter.from_text` reads.

    Examples
    --------
    >>> FilteringSettings(filter_1="emd", filter_2="butterworth cutoff_hz=25").filter_2
    'butterworth cutoff_hz=25'
    """

    filter_1: str = setting("emd", "Filter 1", _AS_TEXT, high=300)
    filter_2: str = setting("butterworth", "Filter 2", _AS_TEXT, high=300)
    filter_3: str = setting(NO_FILTER, "Filter 3", _AS_TEXT, high=300)
    filter_4: str = setting(NO_FILTER, "Filter 4", _AS_TEXT, high=300)

    @classmethod
    def comparing(cls, *filters: Filter) -> Self:
        """The first filter's channel, range and sift serve them all."""
        if not 1 <= len(filters) <= len(SLOTS):
            raise InvalidValueError(f"There are {len(filters)} filters, but 1 to {len(SLOTS)} can be compared.")
        texts = dict.fromkeys(SLOTS, NO_FILTER) | {slot: each.text for slot, each in zip(SLOTS, filters, strict=False)}
        return cls.parse(filters[0].shared | texts)

    @property
    def texts(self) -> dict[int, str]:
        """The filters that are there, by their number."""
        texts = {number: getattr(self, slot) for number, slot in enumerate(SLOTS, 1)}
        return {number: text for number, text in texts.items() if text != NO_FILTER}

    def filter(self, number: int) -> Filter:
        if number not in self.texts:
            raise InvalidValueError(f"There is no filter {number}. Add it first.")
        return Filter.from_text(self.texts[number], self)
