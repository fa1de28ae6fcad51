"""Each column's unit, and the factor that takes it to newtons, millimetres or g."""

import numpy as np

from gaitcore.notices import notice
from gaitcore.readers.interpretation.guesses import one_sidedness, unloaded_level, usual_magnitude
from gaitcore.readers.options import ReadOptions
from gaitcore.readers.questions import NeedsAnswerError, NeedsMassError, NeedsScaleError
from gaitcore.readers.table import SIDES, Column, RawTable, by_place
from gaitcore.readers.units import BODY_WEIGHTS, FACTORS, PRESSURES, Kind
from gaitcore.recording import GRAVITY_M_S2, Quantity
from gaitcore.signals.arrays import added, mapped, sampled
from gaitcore.words import quoted

_NEWTONS = (15, 50_000)
"""A loaded plate's peak lies between these, if it is in newtons."""
_UNKNOWN = "unknown"
_UNSTATED = "No unit is stated."


def add_pressure_sums(table: RawTable) -> None:
    """For insoles that give only pressure: each foot's sum, which one scale factor turns into force."""
    if table.of(Kind.FORCE):
        return
    for side in SIDES:
        cells = [c for c in table.of(Kind.OTHER) if c.unit in PRESSURES and c.side == side]
        if len(cells) > 1 and len({(len(cell.values), cell.unit) for cell in cells}) == 1:
            values = added(*(cell.values for cell in cells))
            total = Column(f"{side} pressure sum", values, Kind.FORCE, cells[0].unit, side=side, clock=cells[0].clock)
            table.columns.append(total)


def scale_forces(table: RawTable, options: ReadOptions) -> NeedsAnswerError | None:
    """Gives the question to ask, when no vertical force can be put into newtons."""
    forces, vertical = table.of(Kind.FORCE), table.giving(Quantity.VERTICAL_FORCE)
    _settle_unstated(table, [column for column in forces if not column.unit], options)
    waiting = []
    for column in forces:
        if column.unit in FACTORS[Kind.FORCE]:
            column.factor = FACTORS[Kind.FORCE][column.unit]
        elif column.unit in BODY_WEIGHTS and options.mass_kg:
            column.factor = BODY_WEIGHTS[column.unit] * options.mass_kg * GRAVITY_M_S2
        elif column.scale is None and options.force_scale and column in vertical and column.unit not in BODY_WEIGHTS:
            column.scale = options.force_scale
        elif column.scale is None or column.unit in BODY_WEIGHTS:
            waiting.append(column)
    if options.force_scale and not any(column.scale for column in vertical):
        table.notices.append(
            notice(
                "units.scale_unused", "The force scale was not used, since no force is in counts, volts or pressure."
            )
        )
    unscaled = [column for column in waiting if column in vertical]
    question = _question(unscaled) if unscaled else None
    asking = question and not table.of(Kind.ACCELERATION) and all(c in waiting for c in vertical)
    for column in waiting:
        if asking and column in vertical:
            column.note = "It cannot be put into newtons yet."
        else:
            column.set_aside("It cannot be put into newtons without a scale.")
    if question and not asking:
        table.notices.append(notice("units.unscaled_force", "Left out of the analyses: {reason}", reason=str(question)))
    return question if asking else None


def _settle_unstated(table: RawTable, columns: list[Column], options: ReadOptions) -> None:
    judged = [c for c in columns if c.quantity == Quantity.VERTICAL_FORCE]
    largest = max(judged, key=lambda column: column.size, default=None)
    doubtful = largest is not None and (
        bool(options.force_scale)
        or largest.size > _NEWTONS[1]
        or (0.2 < largest.size < _NEWTONS[0] and abs(one_sidedness(largest)) > 0.9)
        or (largest.scale is None and _falls_to_zero(largest))
    )
    for column in columns:
        column.unit = _UNKNOWN if doubtful else "N"
        column.note = column.note if doubtful else f"{column.note} {_UNSTATED}".strip()
    if not doubtful and (assumed := [column for column in judged if column.scale is None]):
        table.notices.append(
            notice(
                "units.newtons_assumed",
                "No unit is stated for {columns}, so newtons were assumed.",
                columns=quoted(assumed),
            )
        )


def _falls_to_zero(column: Column) -> bool:
    """A force in newtons leaves zero under load, whichever its sign, where a converter's counts may approach it."""
    level, sign = unloaded_level(column) or (0, 0)
    return -sign * level > 0.5 * column.size


def is_guessed(column: Column) -> bool:
    return _UNSTATED in column.note and column.scale is None


def _question(columns: list[Column]) -> NeedsAnswerError:
    unit, names = columns[0].unit, quoted(columns)
    if unit in BODY_WEIGHTS:
        return NeedsMassError(
            f"force ({names}) is in {unit}, so the athlete's mass is needed. Enter it, or pass --mass."
        )
    if unit in PRESSURES:
        return NeedsScaleError(
            f"the file holds pressure in {unit}, not force, and does not give the sensors' areas. Enter the newtons "
            f"for each {unit} of a foot's summed pressure (a sensor's cm²{', over 10' if unit == 'kPa' else ''}), "
            "or pass --force-scale. Exporting force from the insoles' software is more exact."
        )
    if unit == _UNKNOWN:
        return NeedsScaleError(
            f"force ({names}) has no unit and peaks at {max(c.size for c in columns):.3g}, which is not in newtons. "
            'Enter its unit or the newtons for each, or pass --force-scale or --correct "NAME:unit=kN".'
        )
    return NeedsScaleError(
        f"force ({names}) is in {unit}, not newtons, and the calibration is not in the file. "
        "Enter the newtons for each, or pass --force-scale."
    )


def scale_plates(table: RawTable) -> None:
    """Moments and centres of pressure. Metres and millimetres are too far apart to be mistaken."""
    for unit in ("", "mm", "m"):
        cops = [c for c in table.of(Kind.COP) if c.unit == unit]
        _settle_cops(table, [c for c in cops if not unit or not (c.given_unit or c.scale or c.edges)])
    for plate in by_place(table.of(Kind.MOMENT, Kind.FORCE)):
        moments = [column for column in plate if column.kind == Kind.MOMENT and not column.unit]
        force = max((column.size * column.factor for column in plate if column.kind == Kind.FORCE), default=0)
        in_metres = max((column.size for column in moments), default=0) < 3 * force
        for column in moments:
            column.unit = "N.m" if in_metres else "N.mm"
    for column in table.of(Kind.COP, Kind.MOMENT):
        if column.unit in FACTORS[column.kind]:
            column.factor = FACTORS[column.kind][column.unit]
        elif column.scale is None:
            column.set_aside(f"Its unit, {column.unit}, needs a scale.")


def _settle_cops(table: RawTable, cops: list[Column]) -> None:
    """Judged under load, since an empty plate's centre of pressure is noise over noise."""
    forces = {force.place: force for force in table.giving(Quantity.VERTICAL_FORCE)} if cops else {}
    least, sizes, stepping = 0.4 * max((force.size for force in forces.values()), default=0), [0.0], False
    for cop in cops:
        values, force = np.abs(sampled(cop.values)), forces.get(cop.place)
        if force and len(force.values) == len(cop.values):
            load = np.abs(sampled(force.values))
            values, stepping = values[load > least], stepping or bool(np.nanstd(load) > 0.15 * least)
        sizes += [float(np.nanpercentile(values, 95))] if np.isfinite(values).any() else []
    stated, unit = cops[0].unit if cops else "", "m" if max(sizes) < 20 else "mm"
    # Someone who stands still does stay within millimetres of a plate's middle.
    if stated and (stated == unit or not stepping or not max(sizes) or 3 < max(sizes) < 50):
        return
    if stated:
        table.notices.append(
            notice(
                "units.contradicted",
                "The centre of pressure ({columns}) is said to be in {stated_unit}, but its size shows {unit}, "
                "which is used.",
                columns=quoted(cops),
                stated_unit=stated,
                unit=unit,
            )
        )
    for cop in cops:
        cop.unit, cop.note = unit, "The unit is judged from the values."


def scale_accelerations(table: RawTable) -> None:
    for sensor in by_place(table.of(Kind.ACCELERATION)):
        unstated = [column for column in sensor if not column.unit and column.scale is None]
        if unstated:
            usual = usual_magnitude(unstated)
            # Gravity is near 1 or near 9.8. Without it, phones write m/s².
            unit = "counts" if usual > 60 else _unit_of_gravity(table) or ("g" if 0.6 < usual < 4.5 else "m/s2")
            for column in unstated:
                column.unit, column.note = unit, "The unit is judged from the values."
            if unit != "counts":
                table.notices.append(
                    notice(
                        "units.from_size",
                        "No unit is stated for {columns}; by their size they are in {unit}.",
                        columns=quoted(unstated),
                        unit=unit,
                    )
                )
        for column in sensor:
            column.factor = FACTORS[Kind.ACCELERATION].get(column.unit, 1.0)
            column.quantity = Quantity.ACCELERATION
        if raw := [c for c in sensor if c.unit not in FACTORS[Kind.ACCELERATION] and c.scale is None]:
            for column in raw:
                column.set_aside("It cannot be put into g without a scale.")
            table.notices.append(
                notice(
                    "units.unscaled_acceleration",
                    "Acceleration ({columns}) is in {unit}, so it is left out of the analyses. Correct its "
                    "scale to the g for each.",
                    columns=quoted(raw),
                    unit=raw[0].unit,
                )
            )
        elif len(sensor) == 3:
            _check_gravity(table, sensor)


def _unit_of_gravity(table: RawTable) -> str | None:
    """Gravity in columns of its own shows the unit of the rest."""
    gravity = [column for column in table.of(Kind.OTHER) if "gravity" in column.name.lower()]
    size = usual_magnitude(gravity) if len(gravity) == 3 else 0
    return next((unit for unit in ("g", "m/s2") if 0.9 < size * FACTORS[Kind.ACCELERATION][unit] < 1.1), None)


def _steady_size(sensor: list[Column]) -> float:
    """The usual length of the mean over a few strides. Movement averages out, and gravity does not."""
    axes = np.array([sampled(column.values) for column in sensor])
    axes = axes[:, np.isfinite(axes).all(axis=0) & axes.any(axis=0)]
    pieces = np.array_split(axes, max(axes.shape[1] // 500, 1), axis=1) if axes.size else [np.zeros((3, 1))]
    return float(np.median([np.linalg.norm(piece.mean(axis=1)) for piece in pieces]))


def _check_gravity(table: RawTable, sensor: list[Column]) -> None:
    """A sensor that feels gravity never reads zero on every axis for long, unless it is asleep."""
    if sensor[0].without_gravity or 0 < _steady_size(sensor) * sensor[0].gain < 0.4:
        table.notices.append(
            notice(
                "gravity.removed",
                "Gravity has been removed from {columns}, so this is not what a shin feels. Export it with "
                "gravity, or join it with its gravity file.",
                columns=quoted(sensor),
            )
        )
        return
    originals = [column.values for column in sensor]
    is_long = isinstance(originals[0], np.memmap)
    if not is_long and not np.all([sampled(values) == 0 for values in originals], axis=0).any():
        return
    asleep = []

    def awake(own: np.ndarray, *axes: np.ndarray) -> np.ndarray:
        zero = np.all([values == 0 for values in axes], axis=0)
        zero &= np.append(zero[1:], False) | np.append(False, zero[:-1])
        asleep.append(int(zero.sum()))
        return np.where(zero, np.nan, own)

    for column in sensor:
        column.values = mapped(awake, column.values, *originals)
        if not any(asleep):
            return
    table.notices.append(
        notice(
            "gaps.sensor_asleep",
            "{rows:,} rows of {columns} are all zeros, as from a sleeping sensor, and count as gaps.",
            rows=sum(asleep) // 3,
            columns=quoted(sensor),
        )
    )
