"""Any part of any recording, with its steps, at a cost that does not grow with the recording's length."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.analyses import Context, analysis_named
from gaitcore.analyses._base import FILTER
from gaitcore.analyses.symmetry import step_edits
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.figures.explore import Line
from gaitcore.figures.parts import in_unit
from gaitcore.figures.signals import overview_of, thinned
from gaitcore.filtering import Filter, apply_filter
from gaitcore.recording import COPS, GRAVITY_M_S2, Channel, Quantity, Recording
from gaitcore.settings import Settings, setting
from gaitcore.signals.smoothing import is_smoothed, lowpass
from gaitcore.symmetry.pipeline import LONG_S, MARGIN_S, focused
from gaitcore.symmetry.result import GaitResult
from gaitcore.workspace import edits, recordings
from gaitcore.workspace.analysing.keys import cache_key
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage import cache
from gaitcore.workspace.team import preset

MOST_CHANNELS = 16
DETAIL_S = 120.0
"""Of a long recording, the most that is filtered and has its steps drawn."""
_MOST_SAMPLES_OF_STEPS = 4e6
_ESTIMATED = "Strides are found from the shin, with toe-off estimated. They cannot be corrected."


@dataclass(frozen=True)
class ExploreSettings(Settings):
    channels: str | None = setting(None, "Channels", "Their places in the recording, from 0.", high=200)
    layout: str = setting("stacked", "Layout", "", choices={"stacked": "Stacked", "overlaid": "Overlaid"})
    signal: str = setting("raw", "Signal", "", choices={"raw": "Raw", "filtered": "Filtered", "both": "Both"})
    units: str = setting("n", "Force in", "", choices={"n": "Newtons", "bw": "Body weights"})
    cutoff_hz: float | None = setting(None, "Low-pass cutoff", "", unit="Hz", low=0.5, high=50_000)
    gait: str = setting(
        "auto", "Steps", "", choices={"auto": "Detect", "running": "Running", "walking": "Walking", "none": "Hide"}
    )
    start_s: float | None = setting(None, "From", "", unit="s", low=0)
    end_s: float | None = setting(None, "To", "", unit="s", low=0)
    moment_s: float | None = setting(None, "Step at", "", unit="s", low=0)
    tab: str = setting("signals", "Tab", "", choices={"signals": "Signals", "vectors": "Vectors", "steps": "All steps"})


@dataclass(frozen=True)
class Scene:
    """What one browser shows of a recording. Steps are found with the team's preset, as the trends' are."""

    workspace: Workspace
    stored: StoredRecording
    settings: ExploreSettings

    @classmethod
    def of(cls, workspace: Workspace, recording_id: str, query: Mapping[str, Any]) -> "Scene":
        channels = query.get("channels")
        channels = ",".join(map(str, channels)) if isinstance(channels, list) else channels
        settings = ExploreSettings.parse({**query, "channels": channels})
        return cls(workspace, recordings.get(workspace, recording_id), settings)

    @cached_property
    def recording(self) -> Recording:
        return recordings.opened(self.workspace, self.stored)

    @cached_property
    def edits(self) -> dict[str, Any]:
        return edits.of_stored(self.workspace, analysis_named("symmetry").edits, self.stored)

    @cached_property
    def window(self) -> tuple[float, float]:
        duration_s = self.recording.duration_s
        start_s, end_s = self.settings.start_s or 0, self.settings.end_s
        end_s = duration_s if end_s is None else min(end_s, duration_s)
        if end_s <= start_s:
            raise InvalidValueError(f"From must come before To, and before the recording's end at {duration_s:g} s.")
        return start_s, end_s

    @cached_property
    def labels(self) -> list[str]:
        names = [each.name for each in self.recording.channels]
        return [name if names.count(name) == 1 else f"{name} #{at + 1}" for at, name in enumerate(names)]

    @cached_property
    def chosen(self) -> list[int]:
        """Unless the user has picked some: up to four, with forces first."""
        channels, order = self.recording.channels, list(Quantity)
        known = {str(at): at for at in range(len(channels))}
        picked = [known[word] for word in dict.fromkeys((self.settings.channels or "").split(",")) if word in known]
        usual = sorted(known.values(), key=lambda at: order.index(channels[at].quantity))
        return picked[:MOST_CHANNELS] or usual[:4]

    @cached_property
    def span(self) -> tuple[float | None, float | None] | None:
        """What is analysed: all of a short recording, and of a long one the whole minutes in view, if they are few."""
        if self.recording.duration_s <= LONG_S:
            return None, None
        (start_s, end_s), rate_hz = self.window, self.stored.profile.rate_hz
        longest_s = max(_MOST_SAMPLES_OF_STEPS / rate_hz, DETAIL_S) if self.settings.tab == "steps" else DETAIL_S
        return (start_s // 60 * 60, math.ceil(end_s / 60) * 60.0) if end_s - start_s <= longest_s else None

    def _kept(self, kind: str, what: Any, used: Mapping[str, Any], make: Callable[[], Any]) -> Any:
        """In a folder of its own, so that a walk through a day does not push the day's result out of the cache."""
        return cache.kept(self.workspace, self.stored.id, f"{kind}/{cache_key(what, [(self.stored, used)])}", make)

    def _for_span(self, stored: Mapping[str, Any]) -> dict[str, Any]:
        """A part of a long recording is filtered by itself, so the filter is tuned on that part."""
        tuned_here = stored.get(FILTER) and self.span != (None, None)
        return {**stored, **({FILTER: stored[FILTER] | {"start_s": None, "end_s": None}} if tuned_here else {})}

    def steps_with(self, stored: Mapping[str, Any]) -> GaitResult | str:
        """The steps as they would be with these edits, or why there are none."""
        analysis, profile = analysis_named("trials" if self.stored.is_trial else "symmetry"), self.stored.profile
        if self.settings.gait == "none":
            return "Steps are hidden."
        if not profile.has(Quantity.VERTICAL_FORCE) and not profile.has(Quantity.ACCELERATION):
            return "Steps need a vertical force, or a sensor on the shin."
        if self.span is None:
            return "Zoom in to see steps and filtered signals."
        if not profile.has(Quantity.VERTICAL_FORCE):
            return self._strides if isinstance(self._strides, str) else _ESTIMATED
        given = {"gait": self.settings.gait, "start_s": self.span[0], "end_s": self.span[1]}
        settings: Any = preset.settings_for(self.workspace, analysis, given)

        def make() -> Any:
            try:
                part = focused(self.recording, settings, step_edits(stored))
                return analysis.run(part, settings, Context(self._for_span(stored)))
            except UnsuitableRecordingError as error:
                return str(error)

        return self._kept("steps", (analysis.name, settings), stored, make)

    @cached_property
    def _strides(self) -> pd.DataFrame | str:
        """A shin's, as the Shin sensor page finds them, or why there are none."""
        analysis, used = analysis_named("peak-grf"), {FILTER: self.edits.get(FILTER)}

        def make() -> Any:
            start_s, end_s = self.span or (None, None)
            part = self.recording.crop(start_s and start_s - MARGIN_S, end_s and end_s + MARGIN_S)
            try:
                strides = analysis.run(part, context=Context(self._for_span(used))).strides
            except UnsuitableRecordingError as error:
                return str(error)
            return (
                strides[["contact_s", "toe_off_s", "side", "gait"]].replace({"side": {"": "A"}}).assign(included=True)
            )

        return self._kept("steps", (analysis.name, self.span), used, make)

    @property
    def marked(self) -> pd.DataFrame | None:
        """The steps, or a shin's strides, if there are any."""
        if self.result:
            return self.result.steps
        return self._strides if self.found == _ESTIMATED and not isinstance(self._strides, str) else None

    @cached_property
    def found(self) -> GaitResult | str:
        return self.steps_with(self.edits)

    @property
    def result(self) -> GaitResult | None:
        return None if isinstance(self.found, str) else self.found

    @cached_property
    def weight_n(self) -> float | None:
        """What forces are divided by, if they are."""
        mass_kg = self.stored.conditions.mass_kg or (self.result and self.result.mass.kg)
        return mass_kg * GRAVITY_M_S2 if mass_kg and self.settings.units == "bw" else None

    @cached_property
    def cutoff_hz(self) -> float | None:
        """None stands for the filter that is stored."""
        team = preset.get(self.workspace).settings.to_dict()
        return self.settings.cutoff_hz or (None if self.edits.get(FILTER) else team["cutoff_hz"])

    @cached_property
    def filtered(self) -> dict[int, Channel]:
        """Those channels that the filter reaches, by their place, over the window and a margin."""
        if self.settings.signal == "raw" or self.span is None:
            return {}
        start_s, end_s = self.window if self.cutoff_hz else (self.span[0] or 0, self.span[1] or math.inf)
        limits = start_s - MARGIN_S, min(end_s + MARGIN_S, self.recording.duration_s)
        parts = {at: x for at, each in enumerate(self.recording.channels) if len(x := each.between(*limits))}
        if cutoff_hz := self.cutoff_hz:
            return {
                at: each.with_values(lowpass(each, cutoff_hz))
                for at, each in parts.items()
                if (at in self.chosen or self.settings.tab == "vectors")
                and each.quantity not in COPS
                and is_smoothed(each, cutoff_hz)
            }

        def make() -> dict[int, Channel]:
            done = apply_filter(Recording(tuple(parts.values())), Filter.parse(self._for_span(self.edits)[FILTER]))
            return {at: each for at, each in zip(parts, done.channels, strict=True) if each is not parts[at]}

        return self._kept("filtered", self.span, {FILTER: self.edits[FILTER]}, make)

    @property
    def plotted(self) -> Recording:
        """Every channel, filtered if the user asked for that."""
        channels = (self.filtered.get(at, each) for at, each in enumerate(self.recording.channels))
        return replace(self.recording, channels=tuple(channels))

    def _shown(self) -> Iterator[tuple[int, Channel, str, float, str]]:
        """Each curve on the screen: its place, samples, name, scale and unit."""
        for at in self.chosen:
            raw = self.recording.channels[at]
            scale = (1 / self.weight_n, "BW") if self.weight_n and raw.unit == "N" else (1.0, raw.unit)
            if self.settings.signal == "both" or at not in self.filtered:
                yield at, raw, self.labels[at], *scale
            if at in self.filtered:
                yield at, self.filtered[at], f"{self.labels[at]}, filtered", *scale

    def lines(self) -> list[Line]:
        channels, lines = self.recording.channels, []
        overviews: Any = [None] * len(channels)
        if self.recording.duration_s > LONG_S:
            key = f"overview/{self.stored.reading}"
            overviews = cache.kept(self.workspace, self.stored.id, key, lambda: list(map(overview_of, channels)))
        for at, channel, name, scale, unit in self._shown():
            is_raw = channel is channels[at]
            time_s, values = thinned(channel, self.window, overview=overviews[at] if is_raw else None)
            lines.append(Line(at, name, unit, channel.side, time_s, values * scale, is_raw and at in self.filtered))
        return lines

    def samples(self) -> Iterator[pd.DataFrame]:
        """Every sample of the curves in the window, in blocks. A channel is blank at times that are not its own."""
        shown = [(each.between(*self.window), in_unit(name, unit), by) for _, each, name, by, unit in self._shown()]
        block_s = 50_000 / max(each.rate_hz for each, *_ in shown)
        for first_s in self.window[0] + block_s * np.arange((self.window[1] - self.window[0]) // block_s + 1):
            parts = [(each.between(first_s - 1e-6, first_s + block_s - 2e-6), name, by) for each, name, by in shown]
            tables = [pd.DataFrame({"time_s": x.time_s.round(7), name: x.values * by}) for x, name, by in parts]
            yield reduce(partial(pd.merge, how="outer", on="time_s"), tables)

    def steps(self) -> pd.DataFrame:
        """Those in the window, or on the tab of all steps, all that were found."""
        if (steps := self.marked) is None:
            raise UnsuitableRecordingError(str(self.found))
        if self.settings.tab == "steps":
            start_s, end_s = self.span or (None, None)
        else:
            start_s, end_s = self.window
        return steps[(steps["toe_off_s"] > (start_s or 0)) & (steps["contact_s"] < (end_s or math.inf))]
