"""What a report says, whatever file it becomes. All of its strings are plain text."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import pandas as pd

from gaitcore.figures.base import Plot
from gaitcore.results import KeyFigure, Table, Tone
from gaitcore.settings import Settings, setting
from gaitcore.version import __version__

_RIGHT_TO_LEFT = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
_PHRASE = re.compile(f"{_RIGHT_TO_LEFT}(?:[^A-Za-z·\n]*{_RIGHT_TO_LEFT})?")


def in_order(text: str) -> str:
    """Unmarked, a right-to-left name takes the digits after it to its other side, and so splits a date."""

    def marked(line: str) -> str:
        is_mixed = re.search("[A-Za-z·]", line)
        return _PHRASE.sub("\\g<0>\u200e", line) if is_mixed else line + "\u200f" * bool(_PHRASE.search(line))

    return "\n".join(map(marked, text.split("\n")))


@dataclass(frozen=True)
class ReportOptions(Settings):
    comment: str | None = setting(None, "Comment", "Shown under the verdict.", high=2000)
    hide_name: bool = setting(
        False, "Leave out the name", "Also the file names, group, shoe and device, which may hold it."
    )
    hide_files: bool = setting(False, "Leave out file names", "The names of recordings and their files.")
    units: str = setting("n", "Force in", "Newtons or body weights.", choices={"n": "Newtons", "bw": "Body weights"})

    @property
    def shows_files(self) -> bool:
        return not (self.hide_name or self.hide_files)


@dataclass(frozen=True)
class Section:
    """Whatever is given appears in the order of these fields. `label` is a few words above the headline.

    `views` makes more sections for the web page alone. Each says `when` it shows, such as `{"Measure": "Impulse"}`,
    and the page offers those as choices, the first of each chosen. Any section's tables sort and its plots zoom.
    A section that is among another's views is not `on_web` by itself.
    """

    title: str = ""
    headline: str = ""
    tone: Tone = "plain"
    label: str = ""
    key_figures: Sequence[KeyFigure] = ()
    warnings: Sequence[str] = ()
    plots: Sequence[Plot] = ()
    paragraphs: Sequence[str] = ()
    tables: Sequence[Table] = ()
    views: Callable[[], Sequence["Section"]] | None = field(default=None, repr=False)
    when: Mapping[str, str] = field(default_factory=dict)
    on_web: bool = True


@dataclass(frozen=True, eq=False)
class Report:
    """`comment` follows the first section's key figures. `data` fills the workbook, and its first table the CSV.

    `layout` names its PDF and HTML templates. The web page holds `data` only if it `offers_data`.
    """

    title: str
    subtitle: str
    sections: Sequence[Section]
    data: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    comment: str | None = None
    issued: datetime = field(default_factory=lambda: datetime.now().astimezone())
    layout: str = "report"
    offers_data: bool = False

    @property
    def plots(self) -> list[Plot]:
        return [plot for section in self.sections for plot in section.plots]

    @property
    def footer(self) -> str:
        return (
            f"Gaitcore {__version__} · {self.issued:%d %b %Y} · Measures external load and asymmetry; not a diagnosis."
        )

    def file_name(self, ending: str) -> str:
        name = re.sub(r"[^\w.,()-]+", " ", f"{self.title} {self.subtitle}")
        return f"{' '.join(name.split())[:80].strip('. ')}.{ending}"
