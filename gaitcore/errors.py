"""The one family of errors. A message says what was found, what was expected and what to do."""


class GaitcoreError(Exception):
    """Bad input or a refused request. The message is written for the user.

    Examples
    --------
    >>> import gaitcore
    >>> try:
    ...     gaitcore.Conditions(mass_kg=-70)
    ... except gaitcore.GaitcoreError as error:
    ...     print(type(error).__name__)
    InvalidValueError
    """


class ReadError(GaitcoreError):
    """A file cannot be turned into a recording."""


class MissingRateError(ReadError):
    """A file is readable, once the user gives its sampling rate."""


class LimitError(GaitcoreError):
    """Input is past a stated limit."""


class InvalidValueError(GaitcoreError):
    """A setting, name or other value that the user gave is not allowed."""


class UnsuitableRecordingError(GaitcoreError):
    """A recording does not hold what an analysis needs. `causes` are faults that its checks found."""

    causes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return " ".join([*self.causes, super().__str__()])


class NotFoundError(GaitcoreError):
    """Something does not exist, or is not this user's to see. The two are never told apart."""


class AccessError(GaitcoreError):
    """This user's role does not allow the action."""


class StorageError(GaitcoreError):
    """The data folder or the database cannot be used."""
