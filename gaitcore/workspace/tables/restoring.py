"""What belongs to one database, and so is in no backup."""

from sqlalchemy import String
from sqlalchemy.orm import Mapped, mapped_column

from gaitcore.workspace.tables.base import Base


class IdentityRow(Base):
    """One row. The data folder records its id."""

    __tablename__ = "identity"

    id: Mapped[str] = mapped_column(String(32), primary_key=True)


class SuspensionRow(Base):
    """A user, share link or invitation that came from a backup, and does not work until it is resumed."""

    __tablename__ = "suspensions"

    id: Mapped[str] = mapped_column(String(32), primary_key=True)
