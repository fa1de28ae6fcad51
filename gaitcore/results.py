"""What every method's result offers, so that pages, reports and commands show the same numbers."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, Protocol

import numpy as np
import pandas as pd

from gaitcore.settings import Settings
from gaitcore.version import __version__

Tone = Literal["good", "alert", "unsure", "plain"]
VERDICT_TONES: dict[str, tuple[Tone, str]] = {
    "usual": ("good", "Within the usual range"),
    "unusual": ("alert", "Needs attention"),
    "cannot tell": ("unsure", "Not enough to tell"),
}


@dataclass(frozen=True)
class KeyFigure:
    """One number for the top of a page or report, already worded."""

    label: str
    value: str
    detail: str = ""
    flagged: bool = False


class Result(Protocol):
    """A frozen dataclass of plain values, arrays, DataFrames and other such dataclasses."""

    @property
    def settings(self) -> Settings: ...

    @property
    def warnings(self) -> tuple[str, ...]: ...

    @property
    def headline(self) -> str:
        """The answer, in one plain sentence."""

    @property
    def methods_text(self) -> str:
        """Exactly what was done, for the methods section of a report or paper."""

    def key_figures(self, units: str = "n") -> list[KeyFigure]:
        """The few numbers that back the headline, with force in newtons ("n") or body weights ("bw")."""

    def tables(self) -> dict[str, pd.DataFrame]:
        """Tidy tables by name, the summary first."""

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`. Build it with `result_json`."""


def result_json(result: Result, **fields: Any) -> dict[str, Any]:
    """A method's own fields, with those that every result carries."""
    common = {"warnings": result.warnings, "settings": result.settings.to_dict(), "version": __version__}
    return plain({"headline": result.headline, **fields, **common})


def plain(value: Any) -> Any:
    """`value` in the types that strict JSON holds. NaN and infinity become null."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, pd.DataFrame):
        return plain(value.to_dict("records"))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    return value.isoformat() if isinstance(value, date) else value
