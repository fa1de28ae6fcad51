"""The database's identity, what a restore suspends, and a live stream's conditions."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    for name in ("identity", "suspensions"):
        op.create_table(
            name, sa.Column("id", sa.String(32), nullable=False), sa.PrimaryKeyConstraint("id", name=f"pk_{name}")
        )
    op.add_column("streams", sa.Column("conditions", sa.JSON(), nullable=True))
