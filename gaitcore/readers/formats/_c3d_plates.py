"""A C3D force plate's channels as force and centre of pressure in the lab's axes."""

import numpy as np

from gaitcore.readers.arrays import mapped
from gaitcore.readers.formats._c3d_file import C3dFile
from gaitcore.readers.table import XYZ, Column
from gaitcore.readers.units import FACTORS, Kind, unit_named
from gaitcore.recording import Floats

CHANNELS_OF_TYPE = {1: 6, 2: 6, 3: 8, 4: 6}
_LEAST_NEWTONS = 15


class Plate:
    """`problem` says why a plate cannot be read, if so. `rotation` is None when its corners are not given."""

    def __init__(self, file: C3dFile, at: int, analog_count: int) -> None:
        def own(name: str, *shape: int) -> Floats:
            values, size = file.numbers(f"FORCE_PLATFORM:{name}").ravel("F"), int(np.prod(shape))
            found = values[at * size : (at + 1) * size]
            return found.reshape(shape, order="F") if len(found) == size else np.zeros(shape)

        self.name, self.type = f"plate {at + 1}", int(own("TYPE", 1)[0])
        wanted = CHANNELS_OF_TYPE.get(self.type, 0)
        listed = file.numbers("FORCE_PLATFORM:CHANNEL")
        numbers = own("CHANNEL", len(listed) if listed.ndim > 1 else wanted or 1)
        self.channels = [int(number) - 1 for number in numbers[: wanted or None] if 0 < number <= analog_count]
        self._calibration = own("CAL_MATRIX", 6, 6)
        self.problem = ""
        if not wanted:
            self.problem = f"{self.name} is of type {self.type}, and only types 1 to 4 can be read"
        elif len(self.channels) < wanted:
            self.problem = f"{self.name} names channels that the file does not have"
        elif self.type == 4 and not self._calibration.any():
            self.problem = f"{self.name} is of type 4, but its calibration matrix is missing"

        corners = own("CORNERS", 3, 4).T
        stated = unit_named(next(iter(file.texts("POINT:UNITS")), "")) or ""
        self._mm = FACTORS[Kind.COP].get(stated, 1000.0 if 0 < np.ptp(corners, axis=0).max() < 10 else 1.0)
        self._corners, self._origin = corners * self._mm, own("ORIGIN", 3) * self._mm
        x, y = self._corners[0] - self._corners[1], self._corners[0] - self._corners[3]
        z = np.cross(x, y)
        axes = np.stack([x, np.cross(z, x), z], axis=1)
        self.rotation = axes / np.linalg.norm(axes, axis=0) if np.linalg.norm(z) > 1 else None

    def columns(self, analog: list[Floats], units: list[str]) -> list[Column]:
        own, stated = [analog[at] for at in self.channels], [unit_named(units[at]) or "" for at in self.channels]
        to_wrench = self._to_wrench(stated)
        rotation = np.eye(3) if self.rotation is None else self.rotation
        centre = self._corners.mean(axis=0)

        def force(axis: int) -> Floats:
            return mapped(lambda *raw: (rotation @ to_wrench[:3])[axis] @ np.array(raw), *own)

        def cop(axis: int) -> Floats:
            along, middle = rotation[axis, :2], centre[axis]
            return mapped(lambda *raw: along @ self._cop(to_wrench @ np.array(raw)) + middle, *own)

        columns = [Column(f"{self.name} F{XYZ[at]}", force(at), Kind.FORCE, "N", XYZ[at]) for at in range(3)]
        # Labels are often left at "V" once a scale has made newtons, so they are believed only for small values.
        label = stated[4 if self.type == 3 else 2]
        in_volts = label in ("V", "mV") and 0.2 < max(each.size for each in columns) < _LEAST_NEWTONS
        if self.type != 4 and (in_volts or label in FACTORS[Kind.FORCE]):
            for column in columns:
                column.unit = label
        for at in range(3):
            if at != np.abs(rotation[:, 2]).argmax():
                edges = None if self.rotation is None else (self._corners[:, at].min(), self._corners[:, at].max())
                columns.append(Column(f"{self.name} CoP{XYZ[at]}", cop(at), Kind.COP, "mm", XYZ[at], edges=edges))
        for column in columns:
            column.source = self.name
        return columns

    def _to_wrench(self, units: list[str]) -> Floats:
        """Takes the channels to three forces, and then two moments in N.mm, or for type 1 a place in mm."""
        if self.type == 3:
            a, b = np.abs(self._origin[:2])
            forces = [[1, 1, 0, 0, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 1, 1, 1]]
            return np.array([*forces, [0, 0, 0, 0, b, b, -b, -b], [0, 0, 0, 0, -a, a, a, -a]], float)
        if self.type == 4:
            return self._calibration[:5] * np.array([1, 1, 1, self._mm, self._mm])[:, None]
        to_mm = FACTORS[Kind.COP if self.type == 1 else Kind.MOMENT].get(units[3], self._mm)
        to_mm /= 1 if self.type == 1 else FACTORS[Kind.FORCE].get(units[2], 1)
        return np.diag([1, 1, 1, to_mm, to_mm, 0.0])[:5]

    def _cop(self, wrench: Floats) -> Floats:
        """On the plate's surface, from its centre, in its own axes."""
        if self.type == 1:
            return wrench[3:]
        fx, fy, fz, mx, my = wrench
        # The surface is above the sensors, where Z is negative. Many files give the whole vector reversed.
        origin = -self._origin if self._origin[2] > 0 else self._origin
        place = np.array([origin[2] * fx - my, origin[2] * fy + mx]) / np.where(np.abs(fz) > 1e-6, fz, np.nan)
        return place if self.type == 3 else place - origin[:2, None]
