"""What the classifier found, and the totals that follow from it and from the user's corrections."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gaitcore.activity import wording
from gaitcore.activity.days import DAY_S, day_edges
from gaitcore.activity.load import sensitivity
from gaitcore.errors import InvalidValueError
from gaitcore.notices import Notice, Statement
from gaitcore.recording import Floats
from gaitcore.results import KeyFigure, Result, result_json
from gaitcore.steps.classifier.labels import (
    ACTIVITIES,
    GAITS,
    NO_DATA,
    RUNNING,
    SHOWN_ORDER,
    WALKING,
    LabelEdits,
    Labelling,
)
from gaitcore.steps.classifier.settings import ActivitySettings
from gaitcore.steps.classifier.strides import CycleClass, Cycles
from gaitcore.steps.load import load_stimulus

PEAK_BIN_BW = 0.1
_HIGHEST_BIN_BW = 10.0
_ONE_DAY_S = DAY_S + 7200


@dataclass(frozen=True, eq=False, repr=False)
class ActivityResult(Result):
    """`feet` are "left" and "right", or "A" and "B" when the recording does not say. `summed` holds when they
    were split from one channel. `weight_n` is what one body weight reads on these sensors, if that is known.

    It holds no signal, and its tables are made when first asked for, so a correction costs next to nothing.
    `windows` is an even sample of the comb's windows, and `overviews` each drawn signal's extremes and gaps.
    `filtered` is that of the channels behind them, and `prepared` says what had been done to the force.
    """

    settings: ActivitySettings
    feet: tuple[str, ...]
    summed: bool
    start: datetime | None
    weight_n: float | None
    weight_origin: tuple[Statement, ...]
    found: Labelling
    cycles: Cycles
    windows: NDArray[Any]
    overviews: tuple[NDArray[Any], ...]
    filtered: str | None
    notices: tuple[Notice, ...]
    edits: LabelEdits = LabelEdits()
    prepared: tuple[Statement, ...] = ()

    def corrected(self, edits: LabelEdits) -> Self:
        """The same recording with these corrections, in place of any earlier ones."""
        return replace(self, edits=edits)

    @property
    def duration_s(self) -> float:
        return float(self.found.edges_s[-1])

    @property
    def is_one_day(self) -> bool:
        """Whether the whole recording's load is a day's, though it may pass midnight."""
        return self.duration_s <= _ONE_DAY_S

    @property
    def load_edges_s(self) -> Floats:
        """Where load starts again from zero, and the end."""
        return np.array([0, self.duration_s]) if self.is_one_day else self.day_edges[0]

    @property
    def typical_s(self) -> float:
        """The middle of the longest bout of gait, or with none, of the longest bout."""
        edges_s, codes = self.found.edges_s, self.found.codes
        longest = np.argmax(np.diff(edges_s) + self.duration_s * np.isin(codes, GAITS))
        return round(float(edges_s[longest : longest + 2].mean()), 1)

    def correctable(self, start_s: float, end_s: float) -> tuple[float, float]:
        """The part of a stretch that lies in the recording. One that no correction could change is refused."""
        first_s, last_s = max(start_s, 0.0), min(end_s, self.duration_s)
        if not first_s < last_s:
            raise InvalidValueError(
                f"The correction runs from {start_s:g} to {end_s:g} s, but must end after it starts "
                f"and lie within 0 to {self.duration_s:g} s."
            )
        if not np.ptp(self.found.seconds_in(self.found.codes != NO_DATA, [first_s, last_s])) > 0:
            raise InvalidValueError(f"There is no data from {first_s:g} to {last_s:g} s, so it cannot be relabelled.")
        # The end is shown to a hundredth of a second, which must not leave a sliver.
        return first_s, self.duration_s if self.duration_s - last_s < 0.01 else last_s

    @cached_property
    def _edited(self) -> tuple[Labelling, Floats]:
        return self.edits.applied_to(self.found)

    @property
    def labelling(self) -> Labelling:
        return self._edited[0]

    @property
    def corrected_s(self) -> float:
        return float(self._edited[1].sum())

    @cached_property
    def loading_cycles(self) -> pd.DataFrame:
        """A row for each time that a foot was loaded. Those in walking or running are the steps."""
        cycles = self.cycles[np.argsort(self.cycles["contact_s"], kind="stable")]
        contact_s, weights = np.ascontiguousarray(cycles["contact_s"]), np.empty(len(cycles))
        for foot in range(len(self.feet)):
            own = cycles["foot"] == foot
            weights[own] = sensitivity(contact_s[own], self.labelling, self.settings)
        peak_n = cycles["peak_n"].astype(float)
        columns = {
            "contact_s": contact_s,
            "foot": pd.Categorical.from_codes(cycles["foot"], self.feet),
            "activity": pd.Categorical.from_codes(self.labelling.at(contact_s), ACTIVITIES),
            "peak_n": peak_n,
            "peak_bw": peak_n / (self.weight_n or np.nan),
            "stride_s": cycles["stride_s"].astype(float),
            "duty_factor": cycles["duty"].astype(float),
            "edls_weight": weights,
        }
        return pd.DataFrame(columns)

    @cached_property
    def bouts(self) -> pd.DataFrame:
        """A row a bout. Steps are those of the feet that were measured, and `peak_bw` is their mean peak.

        `load_stimulus` is the bout's own, by the formula of the day's, as the mean of the feet.
        """
        (labelling, changed_s), cycles = self._edited, self.cycles
        count, gait = len(labelling.codes), np.isin(labelling.codes, GAITS)
        bout = labelling.index_at(cycles["contact_s"])

        def mean(values: Floats, counts: Any) -> Floats:
            total, number = (np.bincount(bout[counts], each, count) for each in (values[counts], None))
            return np.divide(total, number, out=np.full(count, np.nan), where=gait & (number > 0))

        powers = (cycles["peak_n"].astype(float) / (self.weight_n or np.nan)) ** self.settings.exponent
        sums = [np.bincount(bout, powers * (cycles["foot"] == foot), count) for foot in range(len(self.feet))]
        loads = np.mean(np.power(sums, 1 / self.settings.root_order), axis=0)
        columns = {
            "start_s": labelling.edges_s[:-1],
            "end_s": labelling.edges_s[1:],
            "activity": np.array(ACTIVITIES)[labelling.codes],
            "duration_s": np.diff(labelling.edges_s).round(6),
            "steps": np.bincount(bout, minlength=count) * gait,
            "cadence_spm": 120 / mean(cycles["stride_s"], cycles["finding"] <= RUNNING),
            "peak_bw": mean(cycles["peak_n"], cycles["finding"] != CycleClass.LAST_STEP) / (self.weight_n or np.nan),
            "corrected": changed_s > 0,
            "load_stimulus": np.where((labelling.codes != NO_DATA) & (loads > 0), loads, np.nan),
        }
        return pd.DataFrame(columns)

    @property
    def day_edges(self) -> tuple[Floats, list[str | None]]:
        return day_edges(self.start, self.duration_s, self.settings.day_start_h)

    @cached_property
    def days(self) -> pd.DataFrame:
        """A row for each day and foot. Steps and loads are the foot's; times are the wearer's."""
        edges_s, dates = self.day_edges
        rows = [
            {"day": day + 1, "date": date, **row}
            for day, date in enumerate(dates)
            for row in self._totals(edges_s[day], edges_s[day + 1])
        ]
        return pd.DataFrame(rows)

    @cached_property
    def totals(self) -> pd.DataFrame:
        """A row a foot, over the whole recording."""
        return pd.DataFrame(self._totals(0, self.duration_s))

    def _totals(self, start_s: float, end_s: float) -> list[dict[str, Any]]:
        labelling, cycles = self.labelling, self.loading_cycles
        times = {
            f"{ACTIVITIES[code].replace(' ', '_')}_s": round(
                float(np.ptp(labelling.seconds_in(labelling.codes == code, [start_s, end_s]))), 6
            )
            for code in SHOWN_ORDER
        }
        times["recorded_s"] = round(float(end_s - start_s) - times["no_data_s"], 6)
        cycles = cycles.iloc[slice(*np.searchsorted(cycles["contact_s"], [start_s, end_s]))]
        feet, codes = (cycles[name].cat.codes.to_numpy() for name in ("foot", "activity"))
        rows = []
        for index, foot in enumerate(self.feet):
            own = (feet == index) & (codes != NO_DATA)
            peaks_bw, weights = (cycles[name].to_numpy()[own] for name in ("peak_bw", "edls_weight"))
            walking, running = (int((codes[own] == code).sum()) for code in (WALKING, RUNNING))
            loads = {
                "daily_load_stimulus": load_stimulus(peaks_bw, self.settings),
                "edls_style": load_stimulus(peaks_bw, self.settings, weights),
            }
            counts = {"steps": walking + running, "walking_steps": walking, "running_steps": running}
            loads = loads if self.weight_n else dict.fromkeys(loads, np.nan)
            rows.append({"foot": foot, **loads, **counts, "cycles": len(peaks_bw), **times})
        return rows

    @property
    def counted_cycles(self) -> pd.DataFrame:
        """Without those in time that the user has marked as having no data."""
        cycles = self.loading_cycles
        return cycles[cycles["activity"] != ACTIVITIES[NO_DATA]]

    @cached_property
    def peak_loads(self) -> pd.DataFrame:
        """The number of cycles by day, foot, activity and height of peak. The last bin holds all above it."""
        cycles = self.counted_cycles.dropna(subset="peak_bw")
        bins = np.floor(cycles["peak_bw"].clip(upper=_HIGHEST_BIN_BW) / PEAK_BIN_BW)
        day = np.searchsorted(self.day_edges[0], cycles["contact_s"], side="right")
        placed = cycles.assign(
            day=day, from_bw=(bins * PEAK_BIN_BW).round(1), to_bw=((bins + 1) * PEAK_BIN_BW).round(1)
        )
        groups = placed.groupby(["day", "foot", "activity", "from_bw", "to_bw"], observed=True)
        return groups.size().reset_index(name="cycles").astype({"foot": str, "activity": str})

    @property
    def headline(self) -> str:
        return wording.headline(self.totals)

    @property
    def methods(self) -> tuple[Statement, ...]:
        corrections = len(self.edits.corrections)
        own = wording.methods(self.settings, self.summed, self.weight_origin, corrections, self.corrected_s)
        return (*self.prepared, *own)

    def key_figures(self, units: str = "n") -> list[KeyFigure]:
        """Loads are in body weights by their definition, whatever `units` is."""
        daily = self.totals if self.is_one_day else self.days
        corrections = len(self.edits.corrections)
        return wording.key_figures(self.totals, daily, self.bouts, self.settings, corrections, self.corrected_s)

    def event_tables(self) -> dict[str, pd.DataFrame]:
        return {"bouts": self.bouts}

    def tables(self) -> dict[str, pd.DataFrame]:
        cycles = self.loading_cycles.astype({"foot": str, "activity": str})
        return {"days": self.days, "bouts": self.bouts, "peak_loads": self.peak_loads, "cycles": cycles}

    def to_json(self) -> dict[str, Any]:
        return result_json(
            self,
            bouts=self.bouts,
            totals=self.totals,
            days=self.days,
            peak_loads=self.peak_loads,
            body_weight_n=self.weight_n,
            corrections=self.edits.corrections,
            corrected_s=self.corrected_s,
        )
