"""A format's table and the user's options, worked through to a description and a recording."""

import hashlib
import json
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from gaitcore.errors import InvalidValueError, ReadError
from gaitcore.notices import distinct, notice, sentences
from gaitcore.quality.checking import check
from gaitcore.readers.clocks import Timing, attach_clocks, timings
from gaitcore.readers.description import ColumnReading, Description
from gaitcore.readers.interpretation import horizontal, moments, scales, vertical
from gaitcore.readers.interpretation.belts import with_belts_named, with_sum
from gaitcore.readers.interpretation.corrections import apply_corrections, matching
from gaitcore.readers.interpretation.guesses import drop_wild_samples, guess_unnamed, what_else
from gaitcore.readers.interpretation.placement import find_placements
from gaitcore.readers.options import ReadOptions
from gaitcore.readers.questions import NeedsAnswerError, NeedsRateError, NeedsScaleError
from gaitcore.readers.table import Column, RawTable
from gaitcore.readers.units import Kind
from gaitcore.recording import Channel, Conditions, Quantity, Recording
from gaitcore.signals.arrays import known_span, mapped
from gaitcore.words import quoted
from gaitcore.zones import with_zone

_SET_ASIDE = "It is left out: nobody steps on it, or a warning says why."
_NOMINAL_HZ = 300.0
"""Stands in for an unknown rate while the columns are described."""

_LATEST_FILE_START_S = 1e6
"""A later time is a date or a device's uptime, which no markers share."""


class Reading:
    """`question` is what stands between this table and a recording."""

    def __init__(self, table: RawTable, options: ReadOptions, file_name: str) -> None:
        self._table, self._options = table, options
        self.question: NeedsAnswerError | None = None
        _drop_empty(table)
        attach_clocks(table)
        if not table.signals:
            raise ReadError("there is a time column, but no signal beside it.")
        drop_wild_samples(table)
        guess_unnamed(table)
        scales.add_pressure_sums(table)
        _name_uniquely(table)
        described = [table.format, [(column.name, column.unit) for column in table.signals]]
        self._layout = hashlib.sha256(json.dumps(described).encode()).hexdigest()[:32]
        self._interpret(file_name)

    def _interpret(self, file_name: str) -> None:
        table, options = self._table, self._options
        # A centre of pressure from moments is a column only once the forces are understood.
        derived = tuple(each for each in options.corrections if _is_for_derived(table, each.column))
        direct = tuple(each for each in options.corrections if each not in derived)
        apply_corrections(table, replace(options, corrections=direct), file_name)
        find_placements(table, file_name)
        vertical.find_vertical(table, options.vertical_axis)
        self.question = scales.scale_forces(table, options)
        scales.scale_plates(table)
        scales.scale_accelerations(table)
        vertical.find_signs(table)
        vertical.count_once(table)
        moments.add_cops(table)
        moments.add_free_moments(table)
        _name_uniquely(table)
        apply_corrections(table, ReadOptions(corrections=derived), "")

        used = [column for column in table.signals if not column.ignored]
        if not used:
            raise InvalidValueError("every column is left out. Keep at least one.")
        main = (table.giving(Quantity.VERTICAL_FORCE) or table.giving(Quantity.ACCELERATION) or used)[0]
        self._timings: dict[Column, Timing] = {}
        try:
            self._timings = timings(table, [main, *(column for column in used if column is not main)], options.rate_hz)
        except NeedsRateError as question:
            self.question = question
        self._main = self._timings.get(main)
        rate_hz = self._main.rate_hz if self._main else _NOMINAL_HZ
        self._forward = horizontal.orient(table, options.forward_axis, rate_hz)
        if table.stated_rows and abs(table.stated_rows - len(main.values)) > 1:
            table.notices.append(
                notice(
                    "rows.count_differs",
                    "The header promises {stated_rows:,.0f} rows, but there are {rows:,}. All of them were "
                    "read; the file may have been cut or edited.",
                    stated_rows=table.stated_rows,
                    rows=len(main.values),
                )
            )
        added = [c for c in table.giving(Quantity.VERTICAL_FORCE) if not c.side and not c.chosen]
        if len(added) > 1 and table.frame == "unknown" and not all("plate" in (c.source or "") for c in added):
            table.notices.append(
                notice(
                    "plates.added",
                    "Analyses add up {columns}. Leave out any that is not a separate plate.",
                    columns=quoted(added),
                )
            )
        if main.quantity == Quantity.OTHER:
            table.notices.append(
                notice(
                    "signal.unrecognised",
                    "No force or acceleration was recognised among {columns}.{hint} If one of them is force or "
                    "acceleration, correct its quantity, or name it as in force_vertical_n.",
                    columns=quoted(used, 6),
                    hint=what_else(used),
                )
            )

    def description(self, parts: tuple[str, ...]) -> Description:
        table, read, warnings = self._table, {}, sentences(distinct(self._table.notices))
        if not self.question:
            try:
                recording = self.recording("")
                read, warnings = {channel.name: channel for channel in recording.channels}, recording.warnings
            except NeedsAnswerError as question:
                self.question = question

        def described(c: Column) -> ColumnReading:
            final = read.get(c.name, c)
            note = c.note if final.quantity == c.quantity else _SET_ASIDE
            gain = c.scale or 1.0, c.sign or 1
            found = ColumnReading(c.name, final.quantity, c.unit, *gain, final.side, c.ignored, c.source, c.size, note)
            return replace(found, is_time=c.kind == Kind.TIME, placement=c.placement)

        rate_hz, origin = (self._main.rate_hz, self._main.origin) if self._main else (None, "")
        columns = tuple(described(c) for c in table.columns if c in table.signals or c.chosen)
        axes = (table.vertical_axis, self._forward)
        return Description(table.format, self._layout, columns, parts, rate_hz, origin, *axes, self.question, warnings)

    def recording(self, name: str) -> Recording:
        if self.question:
            raise self.question
        table, options = self._table, self._options
        recording = Recording(
            tuple(self._channel(column) for column in table.signals if not column.ignored),
            name,
            table.format,
            table.start and with_zone(table.start),
            Conditions(mass_kg=table.mass_kg if table.mass_kg and 10 <= table.mass_kg <= 300 else None),
            distinct(table.notices),
            tuple(table.events),
            clock_s=self._clock_s,
        )
        for names in options.sums:
            wanted = {column.name for each in names for column in matching(table, each)} if names != ("all",) else None
            recording = with_sum(recording, wanted)
        recording = check(recording, [column.name for column in table.signals if column.chosen])
        weight = next((each.sentence for each in recording.notices if each.code == "mass.implausible"), None)
        if weight and any(scales.is_guessed(column) for column in table.giving(Quantity.VERTICAL_FORCE)):
            raise NeedsScaleError(
                f"no unit is stated, and it is not newtons. {weight} Enter the newtons for each, or pass --force-scale."
            )
        if not any(correction.side for correction in options.corrections) and not options.sums:
            recording = replace(recording, channels=with_belts_named(recording.channels))
        forces = recording.select(Quantity.VERTICAL_FORCE)
        if not weight and forces and (top := max(force.peak or 0 for force in forces)) < vertical.LOADED_PEAK_N:
            empty = notice(
                "signal.no_contacts",
                "There are no contacts: vertical force never passes {peak_n:.0f} N. Check that this is the "
                "plate that was stepped on, and its unit.",
                peak_n=top,
            )
            recording = recording.noting(empty)
        return recording

    @property
    def _clock_s(self) -> float | None:
        """Synchronised sensors share a clock with each other, and plates with the trial's markers."""
        if self._table.giving(Quantity.VERTICAL_FORCE):
            return self._earliest_s if abs(self._earliest_s) < _LATEST_FILE_START_S else 0.0
        return self._main.first_s if self._main and self._table.shared_clock else None

    @property
    def _earliest_s(self) -> float:
        firsts = (each.first_s for each in self._timings.values() if each.first_s is not None)
        return float(min(firsts, default=self._table.first_frame_s))

    def _channel(self, column: Column) -> Channel:
        timing = self._timings[column]
        converts = column.quantity != Quantity.OTHER
        gain = (column.sign or 1) * (column.scale or 1) * (column.factor if converts else 1)
        values = timing.base.placed(column.values)
        edges = sorted(edge * gain for edge in column.edges) if column.edges and converts else None
        return Channel(
            column.name,
            values if gain == 1 else mapped(partial(np.multiply, gain), values),
            timing.rate_hz,
            column.quantity,
            "" if converts else column.unit,
            0.0 if timing.first_s is None else timing.first_s - self._earliest_s,
            column.axis if column.kind == Kind.ACCELERATION else None,
            column.side,
            column.source,
            column.direction_known,
            edges_mm=(edges[0], edges[1]) if edges else None,
            placement=column.placement,
        )


def _is_for_derived(table: RawTable, name: str) -> bool:
    derived = name[-5:-1].lower() == "cop " or name.endswith(moments.FREE)
    return derived and all(column.name != name for column in table.signals)


def _drop_empty(table: RawTable) -> None:
    """An idle plate keeps its empty centre of pressure, so that it can be summed with others."""
    empty = [column for column in table.columns if not column.edges and not known_span(column.values).stop]
    if lost := [column for column in empty if column.kind in (Kind.FORCE, Kind.ACCELERATION)]:
        table.notices.append(notice("columns.empty", "There are no values in {columns}.", columns=quoted(lost)))
    table.columns = [column for column in table.columns if column not in empty]
    if not table.signals or max(len(column.values) for column in table.columns) < 2:
        raise ReadError("there is no signal: at least two rows of numbers are needed, besides any time column.")


def _name_uniquely(table: RawTable) -> None:
    seen = Counter[str]()
    for column in table.signals:
        seen[column.name] += 1
        while seen[column.name] > 1:
            column.name += f" #{seen[column.name]}"
            seen[column.name] += 1
