"""Settings, declared once. Controls, flags, URLs, reports and docs all read these declarations."""

import dataclasses
import inspect
import math
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from gaitcore.errors import InvalidValueError
from gaitcore.speeds import parse_speed

_YES_NO = {"true": True, "1": True, "yes": True, "on": True}
_YES_NO |= {"false": False, "0": False, "no": False, "off": False}


@dataclass(frozen=True)
class Setting:
    """What one field of a settings class means, and which values it takes."""

    name: str
    kind: type
    optional: bool
    default: Any
    label: str
    help: str
    unit: str
    low: float | None
    high: float | None
    step: float | None
    choices: Mapping[str, str] | None
    advanced: bool
    flag: str | None

    def checked(self, value: Any) -> Any:
        """`value`, which may be text from a URL or a form, as this setting's type."""
        if value is None or (value == "" and self.optional):
            if self.optional:
                return None
            raise self._refusal("empty", "a value")
        if self.choices is not None:
            if not isinstance(value, str) or value not in self.choices:
                raise self._refusal(repr(value), "one of " + ", ".join(self.choices))
            return value
        if self.kind is bool:
            if str(value).lower() not in _YES_NO:
                raise self._refusal(repr(value), "true or false")
            return _YES_NO[str(value).lower()]
        if self.kind is str:
            if self.high is not None and len(str(value)) > self.high:
                raise self._refusal("too long", f"at most {self.high:g} characters")
            return str(value)
        if self.unit == "m/s" and isinstance(value, str):
            return self.speed(value)
        return self._number(value)

    def speed(self, typed: str, unit: str = "m/s") -> float:
        """A speed with its unit, or a bare number in `unit`."""
        if math.isnan(m_s := parse_speed(typed, unit)):
            raise self._refusal(repr(typed), 'a number, or such as "12 km/h", "7.5 mph" or "5:00/km"')
        return self._number(m_s)

    def _number(self, value: Any) -> float | int:
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not math.isfinite(number) or (self.kind is int and not number.is_integer()):
            raise self._refusal(repr(value), "a whole number" if self.kind is int else "a number")
        if (self.low is not None and number < self.low) or (self.high is not None and number > self.high):
            raise self._refusal(f"{number:g}", self.range_text)
        return self.kind(number)

    @property
    def range_text(self) -> str:
        if self.low is not None and self.high is not None:
            return f"{self.low:g} to {self.high:g} {self.unit}".strip()
        if self.low is not None:
            return f"at least {self.low:g} {self.unit}".strip()
        return "" if self.high is None else f"at most {self.high:g} {self.unit}".strip()

    def _refusal(self, found: str, expected: str) -> InvalidValueError:
        return InvalidValueError(f"{self.label} is {found}, but must be {expected}.")


def setting(
    default: Any,
    label: str,
    help: str,
    *,
    unit: str = "",
    low: float | None = None,
    high: float | None = None,
    step: float | None = None,
    choices: Mapping[str, str] | None = None,
    advanced: bool = False,
    flag: str | None = None,
    by_position: bool = False,
) -> Any:
    """Declare a field of a `Settings` dataclass.

    `choices` maps each stored value to its label. `high` is the greatest length of a text. `advanced`
    folds the control away. `flag` replaces the command-line flag that the field's name would give. Settings
    are given by name, unless `by_position`, so that adding one to a base class breaks no caller.
    """
    declared = {"label": label, "help": help, "unit": unit, "low": low, "high": high, "step": step}
    declared |= {"choices": choices, "advanced": advanced, "flag": flag}  # type: ignore[dict-item]
    return dataclasses.field(default=default, kw_only=not by_position, metadata={"setting": declared})


@dataclass(frozen=True)
class Settings:
    """Base of every frozen settings dataclass. Values are checked when one is made."""

    def __init_subclass__(cls) -> None:
        """List the settings in the docstring, where `help` and a notebook show them."""
        fields = {
            name: each
            for base in cls.__mro__[:0:-1]
            for name, each in vars(base).get("__dataclass_fields__", {}).items()
        }
        fields |= {name: each for name, each in vars(cls).items() if isinstance(each, dataclasses.Field)}
        about, heading, examples = inspect.cleandoc(cls.__doc__ or "Settings.").partition("\n\nExamples\n")
        about += "" if "Parameters\n" in about else "\n\nParameters\n----------"
        for name, each in fields.items():
            if own := each.metadata.get("setting"):
                about += f"\n{name} : default {each.default!r}\n    {own['label']}. {own['help']}".rstrip()
        cls.__doc__ = about + heading + examples

    def __post_init__(self) -> None:
        for declared in self.declarations():
            object.__setattr__(self, declared.name, declared.checked(getattr(self, declared.name)))

    @classmethod
    def declarations(cls) -> tuple[Setting, ...]:
        return _declarations(cls)  # type: ignore[arg-type]

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Build from a URL's query, a form or JSON. Other keys are ignored, and blanks take the default."""
        names = {declared.name for declared in cls.declarations()}
        return cls(**{name: value for name, value in values.items() if name in names and value not in (None, "")})

    def to_dict(self) -> dict[str, Any]:
        return {declared.name: getattr(self, declared.name) for declared in self.declarations()}


@cache
def _declarations(cls: type) -> tuple[Setting, ...]:
    hints = typing.get_type_hints(cls)
    found = []
    for field in dataclasses.fields(cls):
        if "setting" in field.metadata:
            kinds = typing.get_args(hints[field.name]) or (hints[field.name],)
            optional = type(None) in kinds
            found.append(Setting(field.name, kinds[0], optional, field.default, **field.metadata["setting"]))
    return tuple(found)


def given(settings: Settings) -> dict[str, Any]:
    """The settings that have a value."""
    return {name: value for name, value in settings.to_dict().items() if value is not None}
