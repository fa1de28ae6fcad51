"""`Recording` and `Channel`: the one data type that every analysis takes."""

import math
import mmap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from gaitcore.errors import InvalidValueError
from gaitcore.notices import Notice, Statement, sentences
from gaitcore.settings import Settings, setting
from gaitcore.words import counted

if TYPE_CHECKING:
    import pandas as pd

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Side = Literal["left", "right"]
Placement = Literal["shin", "foot", "thigh", "trunk", "arm"]

GRAVITY_M_S2 = 9.80665
NEWTONS_IN = {"N": 1.0, "kN": 1e3, "daN": 10.0, "lbf": 4.4482216152605, "kgf": GRAVITY_M_S2}
BLOCK_SAMPLES = 1 << 20


def in_blocks(values: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """Consecutive pieces of an array. The pages of a memory map are handed back after each, so memory stays flat."""
    for first in range(0, len(values), BLOCK_SAMPLES):
        yield values[first : first + BLOCK_SAMPLES]
        release(values)


def release(values: NDArray[Any]) -> None:
    """Let go of the pages of a memory-mapped array. Its file keeps the values."""
    owner: Any = values
    while isinstance(owner, np.ndarray) and not isinstance(owner.base, mmap.mmap):
        owner = owner.base
    # A copy-on-write map would lose its changes.
    if isinstance(owner, np.memmap) and owner.mode != "c" and hasattr(mmap, "MADV_DONTNEED"):
        owner.base.madvise(mmap.MADV_DONTNEED)  # type: ignore[union-attr]


class Quantity(StrEnum):
    """What a channel measures. Up, forward and right are positive.

    The free moment turns the body about the vertical through the centre of pressure, anticlockwise from above.

    Examples
    --------
    >>> Channel("shin", np.ones(100), 100, Quantity.ACCELERATION).unit
    'g'
    """

    VERTICAL_FORCE = "vertical_force"
    AP_FORCE = "ap_force"
    ML_FORCE = "ml_force"
    COP_AP = "cop_ap"
    COP_ML = "cop_ml"
    FREE_MOMENT = "free_moment"
    ACCELERATION = "acceleration"
    OTHER = "other"


SHEARS = (Quantity.AP_FORCE, Quantity.ML_FORCE)
FORCES = (Quantity.VERTICAL_FORCE, *SHEARS)
COPS = (Quantity.COP_AP, Quantity.COP_ML)
UNITS = {
    Quantity.VERTICAL_FORCE: "N",
    Quantity.AP_FORCE: "N",
    Quantity.ML_FORCE: "N",
    Quantity.COP_AP: "mm",
    Quantity.COP_ML: "mm",
    Quantity.FREE_MOMENT: "N·m",
    Quantity.ACCELERATION: "g",
}


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal on a uniform time base, with NaN for a missing sample.

    Parameters
    ----------
    name : str
        Free text.
    values : array
        The samples: force in newtons, centre of pressure in millimetres and acceleration in g.
    rate_hz : float
        The sampling rate.
    quantity : Quantity
        What is measured. The default is vertical force.
    unit : str
        Needed for `Quantity.OTHER` alone, since every other quantity has its own.
    start_s : float
        The time of the first sample.
    axis : str, optional
        The device's own axis.
    side : {"left", "right"}, optional
        The foot or shin.
    source : str, optional
        Shared by the channels of one plate or sensor.
    direction_known : bool
        False for a horizontal channel whose positive direction may not be forward or right.

    Other Parameters
    ----------------
    filtered : str, optional
        Describes a filter that the user chose and that has been applied, so that no method smooths the channel again.
    edges_mm : tuple of float, optional
        For a centre of pressure, where its plate begins and ends along that direction.
    leg : str, optional
        Marks a belt that has one foot to itself, of unknown side.
    hum_hz : float, optional
        A motor's tone, which smoothing takes out.
    placement : {"shin", "foot", "thigh", "trunk", "arm"}, optional
        Where on the body an accelerometer sat. One that is known to be elsewhere is not taken for a shin.

    Examples
    --------
    >>> force = Channel("Fz", np.array([0.0, 800.0, np.nan, 0.0]), rate_hz=100, side="left")
    >>> force.peak, force.unit
    (800.0, 'N')
    """

    name: str
    values: Floats
    rate_hz: float
    quantity: Quantity = Quantity.VERTICAL_FORCE
    unit: str = ""
    start_s: float = 0.0
    axis: str | None = None
    side: Side | None = None
    source: str | None = None
    direction_known: bool = True
    filtered: str | None = None
    edges_mm: tuple[float, float] | None = None
    leg: Literal["A", "B"] | None = None
    hum_hz: float | None = None
    placement: Placement | None = None

    def __post_init__(self) -> None:
        values = np.asanyarray(self.values)
        if values.ndim != 1:
            raise InvalidValueError(f'Channel "{self.name}" has shape {values.shape}, but must be one row.')
        if not (math.isfinite(self.rate_hz) and self.rate_hz > 0):
            raise InvalidValueError(f'Channel "{self.name}" has a rate of {self.rate_hz} Hz; it must be above 0.')
        quantity = Quantity(self.quantity)
        unit = UNITS.get(quantity, self.unit)
        if self.unit not in ("", unit):
            raise InvalidValueError(f'Channel "{self.name}" is in {self.unit}. Convert it to {unit} first.')
        # A read-only view: no method can change its input, and the caller's array stays writable.
        values = values.view() if values.dtype.kind == "f" else values.astype(float)
        values.flags.writeable = False
        edges_mm = None if self.edges_mm is None else tuple(self.edges_mm)
        for name, value in (("values", values), ("quantity", quantity), ("unit", unit), ("edges_mm", edges_mm)):
            object.__setattr__(self, name, value)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def end_s(self) -> float:
        return self.start_s + len(self) / self.rate_hz

    @property
    def time_s(self) -> Floats:
        return self.start_s + np.arange(len(self)) / self.rate_hz

    @property
    def peak(self) -> float | None:
        """The largest magnitude, with no offset removed, or None when every sample is missing."""
        if not len(self):
            return None
        ends = [(np.fmax.reduce(block), np.fmin.reduce(block)) for block in in_blocks(self.values)]
        largest = np.fmax.reduce(np.abs(ends), axis=None)
        return float(largest) if np.isfinite(largest) else None

    def with_values(self, values: Floats) -> Self:
        return replace(self, values=values)

    def aligned(self, like: "Channel") -> Self:
        """This channel on the time base of `like`, with NaN where it has no data."""
        if (self.rate_hz, self.start_s, len(self)) == (like.rate_hz, like.start_s, len(like)):
            return self
        values = np.interp(like.time_s, self.time_s, self.values, left=np.nan, right=np.nan)
        return replace(self, values=values, rate_hz=like.rate_hz, start_s=like.start_s)

    def between(self, start_s: float | None, end_s: float | None) -> Self:
        """The samples from `start_s` to `end_s`, without a copy. Times keep their meaning."""
        first, last = 0, len(self)
        if start_s is not None:
            first = min(max(math.ceil((start_s - self.start_s) * self.rate_hz - 1e-6), 0), last)
        if end_s is not None:
            last = min(max(math.floor((end_s - self.start_s) * self.rate_hz + 1e-6) + 1, first), last)
        return replace(self, values=self.values[first:last], start_s=self.start_s + first / self.rate_hz)


@dataclass(frozen=True, order=True)
class Event:
    """A foot's strike or lift-off as the file marks it, in seconds from the first sample."""

    time_s: float
    side: Side
    kind: Literal["strike", "off"] = "strike"


@dataclass(frozen=True)
class Conditions(Settings):
    """What a signal cannot say about how it was recorded.

    Examples
    --------
    >>> import gaitcore
    >>> gaitcore.sample_recording().with_conditions(speed_m_s=3.5).conditions.speed_m_s
    3.5
    """

    mass_kg: float | None = setting(
        None, "Mass", "Taken from the force when left out.", unit="kg", low=10, high=300, flag="--mass"
    )
    speed_m_s: float | None = setting(
        None,
        "Speed",
        "Or such as 12km/h, 7.5mph or 5:00/km. Estimated on a treadmill if left out.",
        unit="m/s",
        low=0.1,
        high=13,
        step=0.1,
        flag="--speed",
    )
    height_m: float | None = setting(
        None, "Height", "Needed for leg stiffness.", unit="m", low=0.8, high=2.5, step=0.01, flag="--height"
    )
    incline_pct: float | None = setting(
        None, "Incline", "Uphill is positive.", unit="%", low=-50, high=50, flag="--incline"
    )
    shoe: str | None = setting(None, "Shoe", "The shoe that was worn.", high=100)
    device: str | None = setting(None, "Device", "The treadmill, plate or sensor.", high=100)
    aid: str | None = setting(
        None,
        "Aid",
        "What bore part of the weight. Force is then judged as measured.",
        choices={"crutch": "Crutches or a stick", "handrail": "A handrail or frame", "harness": "A harness"},
    )


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """A set of channels, whose times are seconds from the first sample, and how they were recorded.

    Parameters
    ----------
    channels : tuple of Channel
        At least one.
    name, format : str
        Where they came from.
    start : datetime, optional
        When the first sample was taken, with a time zone.
    conditions : Conditions
        Mass, speed and whatever else the signal cannot say.
    notices : tuple of Notice
        What to beware of. Every result passes them on.
    events : tuple of Event
        The foot strikes and lift-offs that the file marks.
    checked : bool
        Whether the quality checks have run. Every analysis runs them if they have not.
    clock_s : float, optional
        The first sample's time on a clock that synchronised sensors share.
    unfiltered : Recording, optional
        The recording as it was before a filter was applied.
    methods : tuple of Statement
        What has been done to the samples, for a methods section.

    Examples
    --------
    >>> Recording((Channel("Fz", np.full(500, 700.0), rate_hz=100),), name="standing").crop(1, 3)
    Recording "standing": 2.0 s from 1.0 s, 1 channel (Fz) at 100 Hz
    """

    channels: tuple[Channel, ...]
    name: str = "recording"
    format: str = "arrays"
    start: datetime | None = None
    conditions: Conditions = Conditions()
    notices: tuple[Notice, ...] = ()
    events: tuple[Event, ...] = ()
    checked: bool = False
    clock_s: float | None = None
    unfiltered: "Recording | None" = None
    methods: tuple[Statement, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "channels", tuple(self.channels))
        if not self.channels:
            raise InvalidValueError("A recording needs at least one channel.")
        if self.start is not None and self.start.tzinfo is None:
            raise InvalidValueError("A recording's start needs a time zone.")

    def __repr__(self) -> str:
        start_s, names = min(each.start_s for each in self.channels), [each.name for each in self.channels]
        return (
            f'Recording "{self.name}": {self.duration_s - start_s:.1f} s{f" from {start_s:.1f} s" if start_s else ""}, '
            f"{counted(len(names), 'channel')} ({', '.join(names[:6])}{', …' * (len(names) > 6)}) "
            f"at {self.main_channel.rate_hz:g} Hz"
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        return sentences(self.notices)

    def noting(self, *notices: Notice) -> Self:
        return replace(self, notices=(*self.notices, *notices))

    def crop(self, start_s: float | None = None, end_s: float | None = None) -> Self:
        """The samples from `start_s` to `end_s`, without a copy. Times keep their meaning, so edits still apply."""
        channels = tuple(part for each in self.channels if len(part := each.between(start_s, end_s)))
        if not channels:
            until = "the end" if end_s is None else f"{end_s:g} s"
            raise InvalidValueError(
                f"Nothing was recorded from {start_s or 0:g} s to {until}: the recording ends at {self.duration_s:g} s."
            )
        last_s = math.inf if end_s is None else end_s
        events = tuple(each for each in self.events if (start_s or 0) <= each.time_s <= last_s)
        unfiltered = self.unfiltered and self.unfiltered.crop(start_s, end_s)
        return replace(self, channels=channels, events=events, unfiltered=unfiltered)

    def to_dataframe(self) -> "pd.DataFrame":
        """A row a sample of the main channel: `time_s`, and a column a channel. Other rates are interpolated."""
        import pandas as pd

        main = self.main_channel
        columns = [main.time_s, *(each.aligned(main).values for each in self.channels)]
        return pd.DataFrame(np.column_stack(columns), columns=["time_s", *(each.name for each in self.channels)])

    def select(self, quantity: Quantity, side: Side | None = None) -> list[Channel]:
        """The channels of one quantity: all of them, or those of one side."""
        return [c for c in self.channels if c.quantity == quantity and side in (None, c.side)]

    @property
    def main_channel(self) -> Channel:
        """The first vertical force, or else the first acceleration, or else the first channel."""
        return (self.select(Quantity.VERTICAL_FORCE) or self.select(Quantity.ACCELERATION) or self.channels)[0]

    @property
    def duration_s(self) -> float:
        return max(channel.end_s for channel in self.channels)

    def with_conditions(self, **changes: Any) -> Self:
        """A copy with some conditions replaced, as in `recording.with_conditions(mass_kg=70)`."""
        return replace(self, conditions=replace(self.conditions, **changes))


def check_side(side: object, what: str = "side") -> None:
    if side not in ("left", "right"):
        raise InvalidValueError(f"The {what} is {side!r}, but must be left or right.")
