"""Every measure now decides the verdict, so a team's built limits on the lesser ones are widened to match.

Each was built to flag 1 athlete in 20 by itself, and together they would flag half of a healthy squad. A limit that
was typed, and those of the three measures that already decided, stay as they are.
"""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

_DECIDED = ("peak_force", "contact_time", "impulse")
_WIDER = 1.8
"""About what the joint rule gives such a measure, over its own 95 % bound."""


def upgrade() -> None:
    edits = sa.table("edits", sa.column("owner_id"), sa.column("kind"), sa.column("data", sa.JSON))
    connection = op.get_bind()
    rows = connection.execute(sa.select(edits).where(edits.c.kind.in_(["built limits", "thresholds"])))
    stored = {(owner, kind): data for owner, kind, data in rows}
    for owner in {owner for owner, kind in stored if kind == "built limits"}:
        in_use = stored.get((owner, "thresholds"), {})
        for reference, built in stored[owner, "built limits"].items():
            for key, limit in built["thresholds"].items():
                if key not in _DECIDED and in_use.get(reference, {}).get(key) == limit:
                    in_use[reference][key] = built["thresholds"][key] = min(round(_WIDER * limit, 1), 199.0)
    for (owner, kind), data in stored.items():
        connection.execute(edits.update().where(edits.c.owner_id == owner, edits.c.kind == kind).values(data=data))
