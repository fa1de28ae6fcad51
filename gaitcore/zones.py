"""Time zones. An offset holds for one day; only the zone knows when the clocks change."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import datetime, tzinfo
from zoneinfo import ZoneInfo

import tzlocal

_HOME: ContextVar[ZoneInfo | None] = ContextVar("home", default=None)


def zone_named(name: str | None) -> ZoneInfo | None:
    with suppress(LookupError, ValueError, OSError, TypeError):
        return ZoneInfo(name) if name else None
    return None


def zone_name(moment: datetime) -> str | None:
    """None for a bare offset."""
    return getattr(moment.tzinfo, "key", None)


@contextmanager
def local_zone(zone: ZoneInfo | None) -> Iterator[None]:
    """Local time is this zone's, in place of the computer's, for a server far from its user."""
    earlier = _HOME.set(zone)
    try:
        yield
    finally:
        _HOME.reset(earlier)


def _local_zone() -> tzinfo | None:
    # TZ may hold a rule that is no zone's name.
    with suppress(LookupError, ValueError, OSError):
        return _HOME.get() or tzlocal.reload_localzone()
    return None


def local(moment: datetime) -> datetime:
    """In local time, which is also what a time with no zone is in."""
    zone = _local_zone()
    return moment.replace(tzinfo=zone) if zone and moment.tzinfo is None else moment.astimezone(zone)


def with_zone(moment: datetime, likely: ZoneInfo | None = None) -> datetime:
    """The same time in a zone that has its offset just then: its own, the `likely` one, or else the local one."""
    if isinstance(moment.tzinfo, ZoneInfo):
        return moment
    offered = [*([moment.astimezone(likely)] if likely else []), local(moment)]
    return next((each for each in offered if each.utcoffset() == moment.utcoffset()), moment)
