"""The log that a team's admin reads: sign-ins, uploads, shares and their views, exports and deletions.

An athlete or a recording is logged by its id, and named only when the log is read, so erasing one leaves no name here.
"""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, tzinfo
from itertools import islice
from typing import Protocol

from sqlalchemy import select
from sqlalchemy.orm import Session

from gaitcore.words import MONTHS
from gaitcore.workspace.access import Role
from gaitcore.workspace.names import tidy
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.accounts import EventRow, UserRow
from gaitcore.workspace.tables.core import AthleteRow, RecordingRow

OPERATOR = "This computer"
"""Who acts where nobody signs in: on a laptop, or by a command on the server."""
_LONGEST_ACTION = 300
_SHOWN_DATE = re.compile(rf"(?<!\S)(?:(\d\d?) )?({'|'.join(MONTHS)})[a-z]*(?: (\d{{4}}))?,?(?!\S)")


class Audited(Protocol):
    @property
    def id(self) -> str: ...


@dataclass(frozen=True)
class AuditEntry:
    at: datetime
    actor: str
    action: str
    subject: str

    @property
    def text(self) -> str:
        return f"{self.actor} {self.action} {self.subject}"


def record(
    workspace: Workspace, action: str, subject: Audited | str | None = None, *, session: Session | None = None
) -> None:
    """Log what this user did, as in `record(workspace, "Exported a PDF report", recording_id)`.

    `subject` is an athlete or a recording, or the id of one; `action` must name neither. Inside a transaction
    that writes, pass its `session`.
    """
    if session is None:
        with workspace.store.session(writing=True) as own:
            record(workspace, action, subject, session=own)
        return
    user_id = workspace.access.user_id
    name = user_id and session.scalar(select(UserRow.name).where(UserRow.id == user_id))
    note(session, workspace.team_id, name or ("A removed user" if user_id else OPERATOR), action, subject)


def note(session: Session, team_id: str, actor: str, action: str, subject: Audited | str | None = None) -> None:
    """Log what was done by someone who is not signed in."""
    subject_id = subject if subject is None or isinstance(subject, str) else subject.id
    if subject_id is not None and not re.fullmatch(r"[0-9a-f]{16}", subject_id):
        raise ValueError("The subject of a logged action is an id, never a name.")
    session.add(EventRow(team_id=team_id, actor=actor, action=tidy(action)[:_LONGEST_ACTION], subject_id=subject_id))


def listing(
    workspace: Workspace,
    limit: int | None = None,
    search: str = "",
    days: tuple[date | None, date | None] = (None, None),
    zone: tzinfo = UTC,
) -> list[AuditEntry]:
    """The team's log, the latest first: the lines that hold all the words of `search`, from the first to the last day.

    A line holds its time as the page shows it, 14 Mar 2025, 09:30, and its day as 2025-03-14. Both are those of `zone`.
    """
    workspace.require(Role.ADMIN)
    query = select(EventRow).where(EventRow.team_id == workspace.team_id).order_by(EventRow.created_at.desc())
    # A year that is still being typed, such as 0002, has no UTC time to compare with.
    first, last = (day and min(max(day, date(1970, 1, 2)), date(3000, 1, 1)) for day in days)
    if first:
        query = query.where(EventRow.created_at >= datetime.combine(first, time.min, zone))
    if last:
        query = query.where(EventRow.created_at <= datetime.combine(last, time.max, zone))
    search, wanted = " ".join(search.casefold().split()), (0, 0, 0)
    # A month alone is left as a word, since May and Mara are names too.
    if shown := next((each for each in _SHOWN_DATE.finditer(search) if each[1] or each[3]), None):
        search, wanted = (
            search.replace(shown[0], ""),
            (int(shown[3] or 0), MONTHS.index(shown[2]) + 1, int(shown[1] or 0)),
        )
    words = search.split()

    def matches(event: AuditEntry) -> bool:
        text, at = event.text.casefold(), event.at.astimezone(zone)
        times = MONTHS[at.month - 1], str(at.year), f"{at:%H:%M}"
        return all(part in (0, own) for part, own in zip(wanted, (at.year, at.month, at.day), strict=True)) and all(
            word in text or word in times or ("-" in word and f"{at:%Y-%m-%d}".startswith(word)) for word in words
        )

    with workspace.store.session(streaming=True) as session:
        names = _names(session, workspace.team_id)
        # Searched here, since the names are not in the log.
        with session.scalars(query.execution_options(yield_per=500)) as rows:
            events = (
                AuditEntry(x.created_at, x.actor, x.action, names.get(x.subject_id or "", "(erased)")) for x in rows
            )
            return list(islice(filter(matches, events), limit))


def _names(session: Session, team_id: str) -> dict[str, str]:
    athletes = session.execute(select(AthleteRow.id, AthleteRow.name).where(AthleteRow.team_id == team_id))
    names = {"": ""} | {row.id: row.name for row in athletes}
    columns = RecordingRow.id, RecordingRow.name, RecordingRow.athlete_id
    for row in session.execute(select(*columns).where(RecordingRow.team_id == team_id)):
        names[row.id] = f"{names[row.athlete_id]}: {row.name}" if row.athlete_id in names else row.name
    return names
