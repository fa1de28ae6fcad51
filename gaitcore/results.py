"""What every method's result offers, so that pages, reports and commands show the same numbers."""

import dataclasses
import math
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from html import escape
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from gaitcore.notices import Notice, Statement, sentences
from gaitcore.recording import Floats
from gaitcore.settings import Settings
from gaitcore.version import __version__

Tone = Literal["good", "alert", "unsure", "plain"]
VERDICT_TONES: dict[str, tuple[Tone, str]] = {
    "usual": ("good", "Within the reference range"),
    "unusual": ("alert", "Needs attention"),
    "cannot tell": ("unsure", "Not enough to tell"),
}
_TONE_COLOURS = {"good": "#009e73", "alert": "#d9363e", "unsure": "#b59b00", "plain": "#7d8590"}
_MOST_WARNED = 600


@dataclass(frozen=True)
class KeyFigure:
    """One number for the top of a page or report, already worded.

    `legs` are each leg's name, mean and its wording, which a page draws as two bars in place of `detail`.
    """

    label: str
    value: str
    detail: str = ""
    flagged: bool = False
    legs: Sequence[tuple[str, float, str]] = ()


@dataclass(frozen=True)
class Table:
    """Rows that are already worded. `numbers` are the columns to align right. With no headings, it lists facts."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numbers: Sequence[int] = ()
    key: str = ""


Level = Literal["unusual", "usual", "cannot tell"]


@dataclass(frozen=True)
class Verdict:
    """`metric` is the key of the measure that the sentence is about."""

    level: Level
    sentence: str
    metric: str | None = None


@dataclass(frozen=True, eq=False)
class StepCurves:
    """A row of `force_n` for each row of `steps`, which has `contact_s`, `side`, `included` and `excluded`."""

    steps: pd.DataFrame
    force_n: Floats


class Result(ABC):
    """A frozen dataclass of plain values, arrays, DataFrames and other such dataclasses, made with `repr=False`."""

    if TYPE_CHECKING:
        # A result may hold these as fields, which would take a real property for their default.
        @property
        def settings(self) -> Settings: ...

        @property
        def notices(self) -> tuple[Notice, ...]: ...

        @property
        def methods(self) -> tuple[Statement, ...]: ...

    @property
    def warnings(self) -> tuple[str, ...]:
        return sentences(self.notices)

    @property
    def methods_text(self) -> str:
        return " ".join(sentences(self.methods))

    @property
    @abstractmethod
    def headline(self) -> str:
        """The answer, in one plain sentence."""

    @abstractmethod
    def key_figures(self, units: str = "n") -> list[KeyFigure]:
        """The few numbers that back the headline, with force in newtons ("n") or body weights ("bw")."""

    @abstractmethod
    def tables(self) -> dict[str, pd.DataFrame]:
        """Tidy tables by name, the summary first."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`. Build it with `result_json`."""

    @property
    def verdict(self) -> Verdict | None:
        return None

    @property
    def badge(self) -> tuple[Tone, str]:
        """The tone of the headline, and a few words above it."""
        return VERDICT_TONES[self.verdict.level] if self.verdict else ("plain", "")

    @property
    def notes(self) -> list[str]:
        """Sentences that go under the headline."""
        return []

    @property
    def background(self) -> list[str]:
        """Those of the `notes` that a page keeps behind a help mark."""
        return []

    @property
    def step_curves(self) -> StepCurves | None:
        return None

    def event_tables(self) -> dict[str, pd.DataFrame]:
        """Those of `tables` that have a row a step, stride or bout."""
        return {}

    def sample_table(self) -> pd.DataFrame | None:
        """A row a sample."""
        return None

    def __repr__(self) -> str:
        lines = [f"{type(self).__name__}: {self.headline}", *(f"  {x.label}: {x.value}" for x in self.key_figures())]
        warned = textwrap.shorten(" ".join(self.warnings), _MOST_WARNED, placeholder=" … (see .warnings)")
        return "\n".join(
            [*lines, *([f"  Warnings: {warned}"] if warned else []), f"  Tables: {', '.join(self.tables())}"]
        )

    def _repr_html_(self) -> str:
        tone, label = self.badge
        cells = "".join(
            f'<div style="margin-right:2em">{escape(x.label)}<br><b style="font-size:1.4em">{escape(x.value)}</b></div>'
            for x in self.key_figures()
        )
        return (
            f'<div style="border-left:4px solid {_TONE_COLOURS[tone]};padding:.5em 1em;max-width:50em">'
            f"<small>{escape(label)}</small><p><b>{escape(self.headline)}</b></p>"
            f'<div style="display:flex;flex-wrap:wrap">{cells}</div>'
            f"{''.join(f'<p><small>{escape(each)}</small></p>' for each in self.warnings)}</div>"
        )


def result_json(result: Result, **fields: Any) -> dict[str, Any]:
    """A method's own fields, with those that every result carries."""
    common = {"settings": result.settings.to_dict(), "version": __version__}
    return plain({"headline": result.headline, **fields, **notices_json(result.notices), **common})


def notices_json(notices: Sequence[Notice]) -> dict[str, Any]:
    return plain({"warnings": sentences(notices), "notices": [each.to_json() for each in notices]})


def plain(value: Any) -> Any:
    """`value` in the types that strict JSON holds. NaN and infinity become null."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int):
        return value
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
