"""A pair of Plotly axes on matplotlib's, and Plotly's colours and text."""

import html
import re
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker, transforms

from gaitcore.figures.base import NEUTRAL
from gaitcore.report.document import in_order


def colour(value: Any) -> Any:
    if isinstance(value, list | tuple | np.ndarray):
        return [colour(each) for each in value]
    if isinstance(value, str) and value.startswith("rgb"):
        red, green, blue, *opacity = map(float, re.findall(r"[\d.]+", value))
        return red / 255, green / 255, blue / 255, opacity[0] if opacity else 1.0
    return value or NEUTRAL


def words(text: Any) -> str:
    return in_order(html.unescape(re.sub(r"<[^>]*>", "", str(text).replace("<br>", "\n"))).replace("\u200b", ""))


class AxisScale:
    """Turns an axis's values into numbers, be they dates or categories."""

    def __init__(self, described: dict[str, Any]) -> None:
        self.described, self.is_date = described, described.get("type") == "date"
        self.categories = list(described.get("categoryarray", ()))

    def __call__(self, values: Any) -> np.ndarray:
        values = np.atleast_1d(values)
        first = next((value for value in values if value is not None), None)
        is_category = self.described.get("type") == "category"
        dated = isinstance(first, date | np.datetime64) or (isinstance(first, str) and re.match(r"\d{4}-\d\d-", first))
        if dated and not is_category:
            self.is_date = True
            # Plotly shows clock time and ignores any offset.
            moments = (pd.Timestamp(str(value) if isinstance(value, str) else value) for value in values)
            return dates.date2num([moment.tz_localize(None).to_datetime64() for moment in moments])
        if is_category or isinstance(first, str):
            self.categories += [value for value in dict.fromkeys(values) if value not in (*self.categories, None)]
            return np.array([np.nan if value is None else self.categories.index(value) for value in values], float)
        numbers = np.array(values, dtype=float)
        return numbers / 86_400_000 if self.is_date else numbers


class Panel:
    def __init__(self, axes: Any, x: dict[str, Any], y: dict[str, Any], labels_x: bool) -> None:
        self.axes, self.x, self.y, self._labels_x = axes, AxisScale(x), AxisScale(y), labels_x

    def positions(self, item: dict[str, Any], *suffixes: str) -> list[Any]:
        """The x and the y of a shape or annotation."""
        found = []
        for name, scale in (("x", self.x), ("y", self.y)):
            values = [item[name + suffix] for suffix in suffixes]
            found.append(values if _is_relative(item, name) else scale(values))
        return found

    def transform(self, item: dict[str, Any]) -> Any:
        x, y = (self.axes.transAxes if _is_relative(item, name) else self.axes.transData for name in "xy")
        return transforms.blended_transform_factory(x, y)

    def finish(self) -> None:
        self.axes.margins(x=0.015)
        for name, scale in (("x", self.x), ("y", self.y)):
            self._finish_axis(name, scale)
        if not self._labels_x:
            self.axes.tick_params(labelbottom=False)
            self.axes.set_xlabel("")

    def _finish_axis(self, name: str, scale: AxisScale) -> None:
        axis, described = getattr(self.axes, f"{name}axis"), scale.described
        axis.set_label_text(words(described.get("title", {}).get("text", "")))
        axis.grid(described.get("showgrid", True))
        logarithmic = described.get("type") == "log"
        if logarithmic:
            self.axes.set(**{f"{name}scale": "log"})
            axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(ticker.NullFormatter())
        if "tickvals" in described:
            labels = described.get("ticktext", described["tickvals"])
            # A page has the room for a row's label on one line, which a phone lacks.
            labels = [str(each).replace("<br>", " ") if name == "y" else each for each in labels]
            axis.set_ticks(scale(described["tickvals"]), list(map(words, labels)))
        elif scale.categories:
            axis.set_ticks(range(len(scale.categories)), list(map(words, scale.categories)))
            for label, category in zip(axis.get_ticklabels(), scale.categories, strict=True):
                label.set_fontweight("bold" if str(category).startswith("<b>") else "normal")
        elif scale.is_date:
            axis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=9))
            axis.set_major_formatter(dates.ConciseDateFormatter(locator))
        if (limits := described.get("range")) is not None and None not in limits:
            self.axes.set(**{f"{name}lim": 10.0 ** np.array(limits) if logarithmic else scale(limits)})
        elif described.get("rangemode") == "tozero":
            low, high = axis.get_view_interval()
            self.axes.set(**{f"{name}lim": (min(low, 0), max(high, 0))})
        if described.get("autorange") == "reversed":
            axis.set_inverted(True)


def _is_relative(item: dict[str, Any], name: str) -> bool:
    return item.get(f"{name}ref", name).endswith(("paper", "domain"))
