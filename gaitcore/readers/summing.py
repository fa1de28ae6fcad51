"""Several plates or corner sensors as one."""

from dataclasses import replace

from gaitcore.errors import InvalidValueError
from gaitcore.readers.arrays import added
from gaitcore.recording import Quantity, Recording
from gaitcore.signals.forces import aligned, force_channels, total_cop


def with_sum(recording: Recording, names: set[str] | None) -> Recording:
    """Some vertical forces, or all, replaced by their sum. Their horizontal forces and centres of pressure follow."""
    forces = recording.select(Quantity.VERTICAL_FORCE)
    parts = force_channels(recording) if names is None else [force for force in forces if force.name in names]
    if len(parts) < 2:
        if names is None:
            return recording
        raise InvalidValueError("a sum needs at least two vertical forces that are in no other sum.")
    places = {(part.source, part.side) for part in parts} - {(c.source, c.side) for c in forces if c not in parts}
    plate_quantities = (Quantity.AP_FORCE, Quantity.ML_FORCE, Quantity.COP_AP, Quantity.COP_ML)
    beside = [c for c in recording.channels if c.quantity in plate_quantities and (c.source, c.side) in places]
    group = Recording((*(replace(c, source=f"{c.source} {c.side}", side=None) for c in [*parts, *beside]),))
    name = " + ".join(part.name for part in parts) if len(parts) <= 4 else f"{parts[0].name} + {len(parts) - 1} more"
    side = parts[0].side if len({part.side for part in parts}) == 1 else None
    made = []
    for quantity in (Quantity.VERTICAL_FORCE, *plate_quantities):
        own = group.select(quantity)
        if quantity in (Quantity.COP_AP, Quantity.COP_ML):
            total = total_cop(group, quantity)
        elif len(own) == len(parts):
            values = added(*(aligned(channel, own[0]).values for channel in own))
            total = replace(own[0], values=values, direction_known=all(c.direction_known for c in own))
        else:
            total = None
        if total is not None:
            label = name if quantity == Quantity.VERTICAL_FORCE else f"{name}: {quantity.value}"
            made.append(replace(total, name=label, source=name, side=side, edges_mm=None))
    replaced = [*(forces if names is None else parts), *beside]
    return replace(recording, channels=(*made, *(c for c in recording.channels if c not in replaced)))
