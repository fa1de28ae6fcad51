"""Errors for a file that can be read once the user gives an answer."""

from typing import ClassVar

from gaitcore.errors import MissingRateError, ReadError


class NeedsAnswerError(ReadError):
    """`option` names the field of `ReadOptions` that answers it."""

    option: ClassVar[str]


class NeedsRateError(NeedsAnswerError, MissingRateError):
    option = "rate_hz"


class NeedsPartError(NeedsAnswerError):
    option = "part"


class NeedsScaleError(NeedsAnswerError):
    option = "force_scale"


class NeedsMassError(NeedsAnswerError):
    option = "mass_kg"
