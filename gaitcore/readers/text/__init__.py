"""Delimited text. One parser reads every table, and a `Dialect` adds what a device's header means."""

from gaitcore.discovery import declared
from gaitcore.readers.source import Source
from gaitcore.readers.table import RawTable
from gaitcore.readers.text.body import read_body
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.text.header import header_table
from gaitcore.readers.text.lines import Grid, Lines


def load_text(source: Source, container: str | None = None) -> RawTable:
    """`container` names the format that the text was taken from, such as a spreadsheet."""
    lines = Lines(source)
    opening = lines.opening()
    grids: list[Grid] = declared("gaitcore.readers.formats", "GRID")
    if grid := next((each for each in grids if each.recognises("\n".join(opening))), None):
        return grid.load(lines)
    head = Head(opening, source)
    table = header_table(head)
    dialects: list[Dialect] = declared("gaitcore.readers.formats", "DIALECT")
    dialect = next((each for each in dialects if each.recognises(head)), None)
    if dialect:
        table.format = dialect.name
        dialect.prepare(table, head)
    elif container:
        table.format = container
    read_body(lines, head, table, ends_at_text=bool(dialect and dialect.ends_at_text))
    if dialect and dialect.finish:
        dialect.finish(table)
    return table
