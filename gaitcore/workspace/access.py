"""Who is asking, and what they may do."""

from dataclasses import dataclass
from enum import IntEnum

from gaitcore.errors import InvalidValueError

LOCAL_TEAM = "local"
"""The one implicit team of a laptop."""


class Role(IntEnum):
    VIEWER = 1
    COACH = 2
    ADMIN = 3

    @property
    def label(self) -> str:
        return self.name.lower()

    @classmethod
    def parse(cls, label: object) -> "Role":
        for role in cls:
            if role.label == label:
                return role
        raise InvalidValueError(f"The role is {label!r}, but must be one of {', '.join(role.label for role in cls)}.")


@dataclass(frozen=True)
class Access:
    """`athlete_ids`, unless it is None, limits the user to those athletes.

    What is `withheld` reads as if it had never been stored: a share link's page is drawn that way.
    """

    team_id: str = LOCAL_TEAM
    role: Role = Role.ADMIN
    athlete_ids: frozenset[str] | None = None
    user_id: str | None = None
    withheld: frozenset[str] = frozenset()
