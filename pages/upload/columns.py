"""The table of a file's columns, and the corrections that its changed cells amount to."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.page import Component
from components.tables import simple_table
from gaitcore.readers import Correction, ReadOptions
from gaitcore.readers.description import ColumnReading, Description
from gaitcore.readers.options import PLACEMENTS, QUANTITY_LABELS, TIME, UNITS
from gaitcore.recording import Quantity

_LEFT_OUT = "left out"
_ROWS_AT_FIRST = 12
_MEASURES = QUANTITY_LABELS | {_LEFT_OUT: "Leave out"}
_SIDES = {"none": "Both or unknown", "left": "Left", "right": "Right"}
_HEADINGS = ["Column", "Measures", "Unit", "Side", "Placement", "Reversed", "Scale", "Peak", "Note"]


def cell_id(file: Any, column: Any, name: Any) -> dict[str, Any]:
    return {"type": "upload-cell", "file": file, "column": column, "name": name}


def shown_values(column: ColumnReading) -> dict[str, Any]:
    return {
        "quantity": _LEFT_OUT if column.ignored else TIME if column.is_time else column.quantity.value,
        "unit": column.unit or None,
        "side": column.side or "none",
        "sign": "-1" if column.sign < 0 else "1",
        "scale": column.scale,
        "placement": column.placement,
    }


def first_rows(description: Description, options: ReadOptions) -> list[int]:
    """The columns that matter most. A lab's file may have hundreds, and the others are added on request."""
    corrected = {correction.column for correction in options.corrections}

    def rank(at: int) -> int:
        column = description.columns[at]
        if column.name in corrected or (column.quantity == Quantity.VERTICAL_FORCE and not column.ignored):
            return 0
        return 2 if column.ignored or column.quantity == Quantity.OTHER else 1

    ranked = sorted(range(len(description.columns)), key=rank)
    used = [at for at in ranked if rank(at) < 2]
    return sorted(ranked[:_ROWS_AT_FIRST] if len(ranked) <= _ROWS_AT_FIRST or not used else used[: 2 * _ROWS_AT_FIRST])


def column_table(
    file: int, description: Description, rows: Sequence[int], typed: Mapping[int, Mapping[str, Any]]
) -> Component:
    cells = [_row(file, at, description.columns[at], typed.get(at, {})) for at in rows]
    if not any(_is_worn(column) for column in description.columns):
        return simple_table(_HEADINGS[:4] + _HEADINGS[5:], [row[:4] + row[5:] for row in cells], "Columns", numbers=[6])
    return simple_table(_HEADINGS, cells, "Columns", numbers=[7])


def _is_worn(column: ColumnReading) -> bool:
    return column.quantity == Quantity.ACCELERATION or column.placement is not None


def _row(file: int, at: int, column: ColumnReading, typed: Mapping[str, Any]) -> list[Component]:
    values = shown_values(column) | dict(typed)

    def field(name: str, label: str, width: int) -> dict[str, Any]:
        named = {"aria-label": f"{label} of {column.name}"}
        return {"id": cell_id(file, at, name), "value": values[name], "size": "xs", "w": width, **named}

    def choice(name: str, label: str, width: int, choices: Mapping[str, str]) -> Component:
        data = [{"value": key, "label": text} for key, text in choices.items()]
        return dmc.Select(data=data, allowDeselect=False, **field(name, label, width))

    peak = column.peak and column.peak * column.scale
    units = {unit: unit for unit in (column.unit, *UNITS) if unit}
    return [
        html.Span(column.name, className="column-name"),
        choice("quantity", "Quantity", 230, _MEASURES),
        choice("unit", "Unit", 90, units),
        choice("side", "Side", 155, _SIDES),
        choice("placement", "Placement", 90, PLACEMENTS) if _is_worn(column) else "",
        choice("sign", "Reversal", 70, {"1": "No", "-1": "Yes"}),
        dmc.NumberInput(hideControls=True, **field("scale", "Scale", 80)),
        "–" if peak is None else f"{peak:,.{0 if peak >= 100 else 2}f}",
        html.Span(column.note, className="muted wrap") if column.note else "",
    ]


def corrections_from(
    description: Description, options: ReadOptions, cells: Mapping[int, Mapping[str, Any]]
) -> tuple[Correction, ...]:
    """The earlier corrections, with each cell that the user changed. What was left alone stays as detected."""
    found = {correction.column: correction.to_dict() for correction in options.corrections}
    for at, values in cells.items():
        column = description.columns[at]
        changed = {name: value for name, value in values.items() if value != shown_values(column)[name]}
        if "quantity" in changed:
            ignore = changed["quantity"] == _LEFT_OUT
            changed |= {"ignore": ignore, "quantity": None if ignore else changed["quantity"]}
        if changed:
            found[column.name] = found.get(column.name, {"column": column.name}) | changed
    return tuple(map(Correction.parse, found.values()))
