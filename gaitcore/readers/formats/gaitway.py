"""h/p/cosmos Gaitway-3D text: the force on one plate, whose X points left, Y forward and Z down."""

from gaitcore.notices import notice
from gaitcore.readers.table import RawTable
from gaitcore.readers.text.dates import moment
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _prepare(table: RawTable, head: Head) -> None:
    table.frame, table.vertical_axis, table.forward_axis = "plate", "z", "+y"
    table.start = moment(f"{head.find(r'^File date (.*)')} {head.find(r'^File time (.*)')}")
    table.mass_kg = head.number(r"^Patient weight \(kg\)")
    if any(column.side for column in table.of(Kind.FORCE)):
        table.notices.append(
            notice(
                "feet.estimated_by_device",
                "The columns for each foot are the treadmill's own estimates, from its one plate.",
            )
        )


DIALECT = Dialect("Gaitway-3D", lambda head: head.find(r"^(Gaitway-?3D ASCII)"), _prepare)
