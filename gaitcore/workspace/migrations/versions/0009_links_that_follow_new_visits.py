"""Labels, squads and links that follow new visits."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    with op.batch_alter_table("shares", schema=None) as batch_op:
        batch_op.add_column(sa.Column("label", sa.String(), server_default="", nullable=False))
        batch_op.add_column(sa.Column("with_data", sa.Boolean(), server_default=sa.false(), nullable=False))
        batch_op.add_column(sa.Column("athlete_ids", sa.JSON(none_as_null=True), nullable=True))
        batch_op.add_column(sa.Column("following", sa.JSON(none_as_null=True), nullable=True))
        batch_op.add_column(sa.Column("revision", sa.String(), server_default="", nullable=False))
        batch_op.alter_column("athlete_id", existing_type=sa.VARCHAR(length=32), nullable=True)
