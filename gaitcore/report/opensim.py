"""Each foot's ground reaction as OpenSim takes it: a `.mot` of samples, and the ExternalLoads `.xml` that applies them.

Its axes are x forward, y up and z right, with the plate's origin, in newtons and metres.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.notices import Notice, notice
from gaitcore.recording import COPS, SHEARS, Channel, Floats, Quantity, Recording
from gaitcore.report.archive import file_name
from gaitcore.report.tidy import delimited
from gaitcore.results import Result
from gaitcore.signals.forces import LOADED_N, floor_cop, foot_forces, total_force
from gaitcore.signals.gaps import bridged
from gaitcore.steps.belts import channels_by_foot, correct_crossover
from gaitcore.steps.gait import Gait
from gaitcore.symmetry.result import GaitResult
from gaitcore.walking.loads import COLUMNS, level, resultant, shares_of
from gaitcore.walking.result import WalkingResult
from gaitcore.words import listed

Foot = dict[Quantity, Channel]

_NEEDED = {
    Quantity.AP_FORCE: "fore-aft force",
    Quantity.ML_FORCE: "lateral force",
    Quantity.COP_AP: "fore-aft centre of pressure",
    Quantity.COP_ML: "lateral centre of pressure",
}
_VECTORS = {
    "force_v": (Quantity.AP_FORCE, Quantity.VERTICAL_FORCE, Quantity.ML_FORCE),
    "force_p": (Quantity.COP_AP, None, Quantity.COP_ML),
    "torque_": (None, Quantity.FREE_MOMENT, None),
}
_BODIES = {"left": "calcn_l", "right": "calcn_r"}


@dataclass(frozen=True, eq=False)
class OpenSimFiles:
    """The text of both `files`, by name and in pieces, and what to know before using them."""

    files: dict[str, Iterator[str]]
    notices: list[Notice]


def unsuitable_reason(recording: Recording) -> str | None:
    """What inverse dynamics needs and the recording does not have, if anything."""
    missing = [name for quantity, name in _NEEDED.items() if not recording.select(quantity)]
    return f"has no {listed(missing)}" if missing else None


def opensim_files(result: Result, recording: Recording, stem: str, in_range: bool = False) -> OpenSimFiles:
    """`result` is the recording's walking analysis, or the leg symmetry of a run. Offsets and drift are removed.

    With `in_range`, only the result's time range is written.
    """
    if isinstance(result, WalkingResult):
        feet = _walker(result)
    elif isinstance(result, GaitResult) and result.gait == Gait.RUNNING and result.signals:
        feet = _runner(result.signals.legs, correct_crossover(recording))
    else:
        raise UnsuitableRecordingError("OpenSim files come from the walking analysis, or the leg symmetry of a run.")
    legs, stem = result.comparison.legs, file_name(stem)
    prefixes = [f"{leg[0].lower()}_ground_" for leg in legs]
    columns = {"time": feet[0][Quantity.VERTICAL_FORCE].time_s + (recording.clock_s or 0)}
    for foot, prefix in zip(feet, prefixes, strict=True):
        for vector, quantities in _VECTORS.items():
            columns |= {f"{prefix}{vector}{axis}": _filled(foot, q) for axis, q in zip("xyz", quantities, strict=True)}
    table, settings = pd.DataFrame(columns), result.settings
    if in_range:
        table = table[table["time"].between(settings.start_s or -np.inf, settings.end_s or np.inf)]
    notices = _notices(feet[0], result)
    xml = _external_loads(f"{stem}.mot", dict(zip(legs, prefixes, strict=True)), Quantity.COP_AP in feet[0], notices)
    return OpenSimFiles({f"{stem}.mot": _motion(table), f"{stem}.xml": iter([xml])}, notices)


def _walker(result: WalkingResult) -> list[Foot]:
    loads = {Quantity.VERTICAL_FORCE: result.vertical, **result.loads}
    places = dict(zip(COPS, (result.cop_ap, result.cop_ml), strict=True))
    return [
        {quantity: load.zeroed(leg) for quantity, load in loads.items()}
        | {quantity: pair[leg] for quantity, pair in places.items() if pair}
        for leg in (0, 1)
    ]


def _runner(legs: tuple[Channel, Channel], recording: Recording) -> list[Foot]:
    """A leg has all that is measured while it is down: by its own belt, or else by the whole plate."""
    like, own = legs[0], _own_belts(legs, recording)
    sources = [resultant(each, like) for each in own] if own else [resultant(recording, like)] * 2
    shares = np.ones((2, 1)) if own else shares_of(legs)
    on_floor = floor_cop(recording)[0] is not None or bool(recording.select(Quantity.AP_FORCE))
    feet = []
    for leg, source, share in zip(legs, sources, shares, strict=True):
        in_air = (leg.values if own else legs[0].values + legs[1].values) < LOADED_N
        foot = {Quantity.VERTICAL_FORCE: leg}
        for quantity, channel in source.items():
            if quantity in COLUMNS:
                foot[quantity] = channel.with_values((channel.values - level(channel, in_air)) * share)
            elif on_floor:
                foot[quantity] = channel
        feet.append(foot)
    return feet


def _own_belts(legs: tuple[Channel, Channel], recording: Recording) -> list[Recording]:
    """In the order of the legs, which the user may have swapped. There are none if the belts were summed."""
    belts = [Recording(tuple(foot)) for foot in channels_by_foot(recording)] if foot_forces(recording) else []
    forces = [total_force(belt).between(legs[0].start_s, legs[0].end_s).values[: len(legs[0])] for belt in belts]
    for order in (slice(None), slice(None, None, -1)) if belts else ():
        missed = [np.nanstd(leg.values[: len(force)] - force) for leg, force in zip(legs, forces[order], strict=True)]
        if max(missed) < 0.1 * np.nanstd(legs[0].values):
            return belts[order]
    return []


def _filled(foot: Foot, quantity: Quantity | None) -> Floats:
    """OpenSim fits splines to every column. So a foot in the air has no force, but a place between its footfalls."""
    force = foot[Quantity.VERTICAL_FORCE]
    if quantity not in foot:
        return np.zeros(len(force))
    values = bridged(foot[quantity])
    if quantity not in COPS:
        return np.nan_to_num(values)
    known = np.flatnonzero(np.isfinite(values) & (force.values > 2.5 * LOADED_N))
    return np.interp(np.arange(len(values)), known, values[known]) / 1000 if len(known) else np.zeros(len(values))


def _notices(foot: Foot, symmetry: GaitResult) -> list[Notice]:
    found, force = [], foot[Quantity.VERTICAL_FORCE]
    if missing := [name for quantity, name in _NEEDED.items() if quantity not in foot]:
        found.append(
            notice(
                "opensim.zeros",
                "The OpenSim file has zeros for {missing}, so it cannot drive inverse dynamics.",
                missing=missing,
            )
        )
    elif Quantity.FREE_MOMENT not in foot:
        found.append(
            notice(
                "opensim.no_free_moment", "The recording has no free moment, so the OpenSim file's torques are zero."
            )
        )
    if unsure := [_NEEDED[each] for each in (*SHEARS, *COPS) if each in foot and not foot[each].direction_known]:
        found.append(
            notice(
                "opensim.direction_unknown",
                "Which way is positive is not known for {quantities}. Check it against the markers.",
                quantities=unsure,
            )
        )
    if not symmetry.comparison.sides_known:
        found.append(
            notice(
                "opensim.sides_unknown",
                "Left and right are not known, so OpenSim's loads are applied to no body. Name a step's side.",
            )
        )
    elif not symmetry.steps["side"].isin(_BODIES).all():
        found.append(
            notice(
                "opensim.some_sides_unknown",
                "Some steps' sides are not known, and may be on the wrong foot in the OpenSim file.",
            )
        )
    if lost := int(np.isnan(bridged(force)).sum()):
        found.append(
            notice(
                "opensim.gaps",
                "{missing_s:.2f} s of missing force is zero in the OpenSim file.",
                missing_s=lost / force.rate_hz,
            )
        )
    return found


def _motion(table: pd.DataFrame) -> Iterator[str]:
    yield f"Ground reaction forces\nversion=1\nnRows={len(table)}\nnColumns={table.shape[1]}\ninDegrees=no\nendheader\n"
    yield from delimited(table.round(6) + 0.0, delimiter="\t", digits=12)


def _external_loads(data_file: str, prefixes: dict[str, str], has_place: bool, notices: list[Notice]) -> str:
    """With no point, OpenSim applies a force at its body's origin, which is nearer the truth than the ground's."""
    document = ElementTree.Element("OpenSimDocument", Version="40000")
    document.extend(ElementTree.Comment(f" {each.sentence} ") for each in notices)
    loads = ElementTree.SubElement(document, "ExternalLoads", name="ground_reactions")
    objects = ElementTree.SubElement(loads, "objects")
    for leg, prefix in prefixes.items():
        force = ElementTree.SubElement(objects, "ExternalForce", name=leg.lower())
        properties = {
            "applied_to_body": _BODIES.get(leg, "Unassigned"),
            "force_expressed_in_body": "ground",
            "point_expressed_in_body": "ground",
            "force_identifier": f"{prefix}force_v",
            "point_identifier": f"{prefix}force_p" if has_place else "",
            "torque_identifier": f"{prefix}torque_",
        }
        for tag, text in properties.items():
            ElementTree.SubElement(force, tag).text = text
    ElementTree.SubElement(loads, "groups")
    ElementTree.SubElement(loads, "datafile").text = data_file
    ElementTree.indent(document)
    return f'<?xml version="1.0" encoding="UTF-8" ?>\n{ElementTree.tostring(document, encoding="unicode")}\n'
