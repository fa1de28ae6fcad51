"""What a user can tell a reader, where the file does not say or is misunderstood."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self, get_args

from gaitcore.errors import InvalidValueError
from gaitcore.readers.units import SECONDS, UNIT_CHOICES, unit_named
from gaitcore.recording import Placement, Quantity
from gaitcore.settings import Settings, setting
from gaitcore.text import checked_encoding

TIME = "time"
QUANTITY_LABELS = {
    Quantity.VERTICAL_FORCE.value: "Vertical force",
    Quantity.AP_FORCE.value: "Fore-aft force",
    Quantity.ML_FORCE.value: "Sideways force",
    Quantity.COP_AP.value: "Centre of pressure, fore-aft",
    Quantity.COP_ML.value: "Centre of pressure, sideways",
    Quantity.FREE_MOMENT.value: "Free moment",
    Quantity.ACCELERATION.value: "Acceleration",
    TIME: "Time",
    Quantity.OTHER.value: "Something else",
}
UNITS = {unit: unit for units in (*UNIT_CHOICES.values(), SECONDS) for unit in units}
_SIDES = {"left": "Left", "right": "Right"}
PLACEMENTS = {place: place.capitalize() for place in get_args(Placement)}
_AXES = {axis: axis.upper() for axis in "xyz"}
_DIRECTIONS = {sign + axis: sign + axis.upper() for axis in "xyz" for sign in "+-"}


@dataclass(frozen=True)
class Correction(Settings):
    """Changes to how one column is read. What is left out stays as detected.

    `column` is a name that `describe` lists, in which `*` stands for any text.

    Examples
    --------
    >>> Correction("Fz*", unit="kN", side="left") == Correction.from_text("Fz*:unit=kN,side=left")
    True
    """

    column: str = setting("", "Column", "Its name in the file.", high=300, by_position=True)
    quantity: str | None = setting(None, "Quantity", "What the column measures.", choices=QUANTITY_LABELS)
    unit: str | None = setting(None, "Unit", "The unit of the values in the file.", choices=UNITS)
    scale: float | None = setting(
        None, "Scale", "Multiplies the values. For counts, volts or pressure: newtons for each.", low=1e-12, high=1e12
    )
    sign: int | None = setting(None, "Sign", "1 keeps the file's sign and -1 reverses it.", low=-1, high=1)
    side: str | None = setting(None, "Side", "The foot or shin.", choices=_SIDES | {"none": "Both or unknown"})
    ignore: bool = setting(False, "Leave out", "Do not read this column.")
    placement: str | None = setting(None, "Placement", "Where on the body an accelerometer sat.", choices=PLACEMENTS)

    def __post_init__(self) -> None:
        if isinstance(self.unit, str):
            object.__setattr__(self, "unit", unit_named(self.unit) or self.unit)
        super().__post_init__()
        if not self.column:
            raise InvalidValueError("A correction needs the name of its column.")
        if self.sign == 0:
            raise InvalidValueError("Sign is 0, but must be 1 or -1.")

    @classmethod
    def from_text(cls, text: str) -> Self:
        """From the command line's form, such as `Fz:unit=kN,side=left` or `EMG*:ignore`."""
        column, _, changes = text.rpartition(":")
        values = {key.strip(): value.strip() for key, _, value in (each.partition("=") for each in changes.split(","))}
        keys = [declared.name for declared in cls.declarations() if declared.name != "column"]
        if not column or not set(values) <= set(keys):
            raise InvalidValueError(
                f'The correction "{text}" is not of the form "COLUMN:unit=kN,side=left". Its keys: {", ".join(keys)}.'
            )
        if values.get("ignore") == "":
            values["ignore"] = "true"
        return cls.parse({"column": column, **values})


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Settings):
    """What a file does not say, or is misunderstood to say.

    Parameters
    ----------
    corrections : tuple of Correction
        Changes to how single columns are read.
    sums : tuple of tuple of str
        Each names columns to add into one vertical force; `("all",)` adds every vertical force.

    Examples
    --------
    >>> import gaitcore
    >>> gaitcore.sample_recording().to_dataframe().to_csv("run.csv", index=False)
    >>> gaitcore.read("run.csv", ReadOptions(side="left")).main_channel.side
    'left'
    """

    rate_hz: float | None = setting(
        None, "Sampling rate", "Replaces the file's own, if it has one.", unit="Hz", low=1, high=100_000, flag="--rate"
    )
    part: str | None = setting(
        None, "Part", "The trial, sheet or packed file to read, by name or number, if there are several.", high=500
    )
    vertical_axis: str | None = setting(None, "Vertical axis", "Found from the force when left out.", choices=_AXES)
    forward_axis: str | None = setting(
        None, "Direction of travel", "In the file's axes. Needed to name the sides.", choices=_DIRECTIONS
    )
    force_scale: float | None = setting(
        None, "Force scale", "Newtons for each count, volt or unit of summed pressure.", low=1e-12, high=1e12
    )
    side: str | None = setting(
        None, "Side", "The one foot or shin that the whole file is of.", choices=_SIDES, flag="--file-side"
    )
    mass_kg: float | None = setting(None, "Mass", "Turns body weights into newtons.", unit="kg", low=10, high=300)
    join: bool = setting(False, "Join", "Make one recording of the files, such as a belt or a shin each.")
    encoding: str | None = setting(None, "Encoding", "Of a text file, such as cp1251. Found when left out.", high=40)
    corrections: tuple[Correction, ...] = ()
    sums: tuple[tuple[str, ...], ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.encoding:
            checked_encoding(self.encoding)
        corrections: Any = self.corrections
        if not _is_list_of(corrections, (Correction, Mapping)):
            raise InvalidValueError("Corrections must be a list, with a column and its changes in each.")
        if not _is_list_of(self.sums, (list, tuple)) or not all(each and _is_list_of(each, str) for each in self.sums):
            raise InvalidValueError("Sums must be a list, with a list of column names in each.")
        parsed = tuple(each if isinstance(each, Correction) else Correction.parse(each) for each in corrections)
        object.__setattr__(self, "corrections", parsed)
        object.__setattr__(self, "sums", tuple(tuple(name.strip() for name in names) for names in self.sums))

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        return replace(
            super().parse(values), corrections=values.get("corrections") or (), sums=values.get("sums") or ()
        )

    def to_dict(self) -> dict[str, Any]:
        corrections = [correction.to_dict() for correction in self.corrections]
        return super().to_dict() | {"corrections": corrections, "sums": [list(names) for names in self.sums]}

    def for_layout(self) -> Self:
        """What holds for the next file of the same layout: not the part, the side or the athlete's mass."""
        return replace(self, part=None, side=None, mass_kg=None, join=False)


def _is_list_of(items: object, kind: Any) -> bool:
    return isinstance(items, list | tuple) and all(isinstance(item, kind) for item in items)
