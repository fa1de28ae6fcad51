"""Phone apps: phyphox, Physics Toolbox and Sensor Logger."""

import re

from gaitcore.readers.table import XYZ, RawTable
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind

_APPS = {
    "Sensor Logger": r"seconds_elapsed",
    "phyphox": r"(Linear )?Acceleration x \(m/s\^2\)",
    "Physics Toolbox": r"gFx|TgF|aT( \(.*\))?",
}


def _app(head: Head) -> str | None:
    names = head.above(1)
    return next((app for app, form in _APPS.items() if any(re.fullmatch(form, name, re.I) for name in names)), None)


def _prepare(table: RawTable, head: Head) -> None:
    table.format = _app(head) or table.format
    # Sensor Logger writes z, y and x for every sensor, and only the file's name says which it was.
    another_sensor = re.search(r"(?i)gyro|magnet|orient|gravity|compass", head.file_name)
    for column in table.columns:
        if column.name in XYZ:
            column.kind, column.vague = Kind.OTHER if another_sensor else Kind.ACCELERATION, False
            column.name = f"{another_sensor[0].lower()} {column.name}" if another_sensor else column.name
    for column in table.of(Kind.ACCELERATION):
        column.without_gravity |= bool(re.match(r"a[xyz]\b", column.name)) or head.file_name == "Accelerometer.csv"
    if any(column.unit == "g" for column in table.of(Kind.ACCELERATION)):
        for column in table.of(Kind.ACCELERATION):
            if column.unit != "g":
                column.set_aside("It is the same acceleration, without gravity.")
    # Watches and the uncalibrated stream write g or m/s², by their maker and a setting, so their values must tell.
    has_gravity = any(column.name == "gravityX" for column in table.columns)
    for column in table.of(Kind.ACCELERATION):
        column.without_gravity |= has_gravity and column.name.startswith("acceleration")
    if not has_gravity and not re.search("(?i)uncalibrated|watch|wrist", head.file_name):
        table.assume_units(acceleration="m/s2")


DIALECT = Dialect("phone app", _app, _prepare)
