"""A C3D force plate's channels as force and centre of pressure in the lab's axes."""

import numpy as np

from gaitcore.readers.formats._c3d_file import C3dFile
from gaitcore.readers.interpretation.moments import FREE, about_cop
from gaitcore.readers.table import XYZ, Column
from gaitcore.readers.units import FACTORS, Kind, unit_named
from gaitcore.recording import Floats
from gaitcore.signals.arrays import mapped, sampled
from gaitcore.signals.forces import LOADED_N

CHANNELS_OF_TYPE = {1: 6, 2: 6, 3: 8, 4: 6}
_LEAST_NEWTONS = 15


class C3dPlate:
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
        # Beside a plate with more channels, every matrix is stored as large as that one's.
        stored = file.numbers("FORCE_PLATFORM:CAL_MATRIX").shape[:2]
        self._calibration = own("CAL_MATRIX", *(stored if len(stored) == 2 and min(stored) >= 6 else (6, 6)))[:6, :6]
        self._baseline, self.calibrated_already = _baseline_samples(file), False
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
        zero = self._zero(own, to_wrench)
        if self.type == 4 and self._share_on_plate(own, to_wrench, zero) < 0.2:
            plain = self._to_wrench(stated, calibrated=True)
            if self._share_on_plate(own, plain, self._zero(own, plain)) > 0.8:
                to_wrench, zero, self.calibrated_already = plain, self._zero(own, plain), True
        rotation = np.eye(3) if self.rotation is None else self.rotation
        centre = self._corners.mean(axis=0)

        def force(axis: int) -> Floats:
            return mapped(lambda *raw: (rotation @ to_wrench[:3])[axis] @ np.array(raw), *own)

        def cop(axis: int) -> Floats:
            along, middle = rotation[axis, :2], centre[axis]
            return mapped(lambda *raw: along @ self._cop(to_wrench @ (np.array(raw) - zero)) + middle, *own)

        def free_moment(*raw: Floats) -> Floats:
            wrench = to_wrench @ (np.array(raw) - zero)
            return wrench[5] if self.type == 1 else about_cop(np.ones(6), 2, *wrench)

        columns = [Column(f"{self.name} F{XYZ[at]}", force(at), Kind.FORCE, "N", XYZ[at]) for at in range(3)]
        # Labels are often left at "V" once a scale has made newtons, so they are believed only for small values.
        label = stated[4 if self.type == 3 else 2]
        in_volts = label in ("V", "mV") and 0.2 < max(each.size for each in columns) < _LEAST_NEWTONS
        if self.type != 4 and (in_volts or label in FACTORS[Kind.FORCE]):
            for column in columns:
                column.unit = label
        up = int(np.abs(rotation[:, 2]).argmax())
        for at in range(3):
            if at != up:
                edges = None if self.rotation is None else (self._corners[:, at].min(), self._corners[:, at].max())
                columns.append(Column(f"{self.name} CoP{XYZ[at]}", cop(at), Kind.COP, "mm", XYZ[at], edges=edges))
        if not in_volts or self.type == 4:
            newtons = FACTORS[Kind.FORCE].get(columns[0].unit, 1)
            torque = mapped(lambda *raw: newtons * rotation[up, 2] * free_moment(*raw), *own)
            columns.append(Column(f"{self.name} {FREE}", torque, Kind.MOMENT, "N.mm", XYZ[up]))
        for column in columns:
            column.source = self.name
        return columns

    def _zero(self, own: list[Floats], to_wrench: Floats) -> Floats:
        """Each channel's mean over the frames of `ZERO`, unless the plate is loaded then, as in a cropped trial."""
        quiet, nothing = np.array([values[self._baseline] for values in own], float), np.zeros((len(own), 1))
        if not quiet.size or np.isnan(quiet).any():
            return nothing
        zero = quiet.mean(axis=1, keepdims=True)
        offset = (to_wrench[2] @ zero).item()
        low, high = np.nanpercentile(to_wrench[2] @ np.array([sampled(each) for each in own]) - offset, [1, 99.9])
        is_floor = min(abs(low), abs(high)) < 2 * LOADED_N and abs(offset) < 0.3 * max(abs(low), abs(high), 300)
        return zero if is_floor else nothing

    def _share_on_plate(self, own: list[Floats], to_wrench: Floats, zero: Floats) -> float:
        wrench = to_wrench @ (np.array([sampled(each) for each in own]) - zero)
        load = np.nan_to_num(np.abs(wrench[2]))
        loaded = load > max(0.5 * load.max(), 5 * LOADED_N)
        halves = np.linalg.norm(self._corners[0] - self._corners[[1, 3]], axis=1, keepdims=True) / 2
        return float((np.abs(self._cop(wrench[:, loaded])) < halves).all(axis=0).mean()) if loaded.any() else np.nan

    def _to_wrench(self, units: list[str], calibrated: bool = False) -> Floats:
        """Takes the channels to three forces and three moments in N.mm. For type 1, two of those are a place in mm."""
        if self.type == 3:
            a, b = np.abs(self._origin[:2])
            forces = [[1, 1, 0, 0, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 1, 1, 1]]
            moments = [[0, 0, 0, 0, b, b, -b, -b], [0, 0, 0, 0, -a, a, a, -a], [-b, b, a, -a, 0, 0, 0, 0]]
            return np.array([*forces, *moments], float)
        if self.type == 4 and not calibrated:
            return self._calibration * np.array([1, 1, 1, self._mm, self._mm, self._mm])[:, None]
        to_mm = FACTORS[Kind.MOMENT].get(units[5 if self.type == 1 else 3], self._mm)
        to_mm /= FACTORS[Kind.FORCE].get(units[2], 1)
        level = FACTORS[Kind.COP].get(units[3], self._mm) if self.type == 1 else to_mm
        return np.diag([1, 1, 1, level, level, to_mm])

    def _cop(self, wrench: Floats) -> Floats:
        """On the plate's surface, from its centre, in its own axes."""
        if self.type == 1:
            return wrench[3:5]
        fx, fy, fz, mx, my, _ = wrench
        # The surface is above the sensors, where Z is negative. Many files give the whole vector reversed.
        origin = -self._origin if self._origin[2] > 0 else self._origin
        place = np.array([origin[2] * fx - my, origin[2] * fy + mx]) / np.where(np.abs(fz) > 1e-6, fz, np.nan)
        return place if self.type == 3 else place - origin[:2, None]


def _baseline_samples(file: C3dFile) -> slice:
    """`ZERO` gives the first and the last frame, from 1. Two zeros mean none."""
    first, last = (int(each) for each in [*file.numbers("FORCE_PLATFORM:ZERO").ravel(), 0, 0][:2])
    before = file.first_frame - 1 if first >= file.first_frame > 1 else 0
    return slice(max(first - 1 - before, 0) * file.samples_per_frame, max(last - before, 0) * file.samples_per_frame)
