"""Limit tries at a password. They are counted in the database, so the limits hold across processes."""

import hmac
import ipaddress
import math
from datetime import timedelta

from sqlalchemy import and_, delete, select
from sqlalchemy.orm import Session

from gaitcore.errors import AccessError
from gaitcore.words import counted
from gaitcore.workspace.accounts.keys import secret_key
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.accounts import AttemptRow
from gaitcore.workspace.tables.base import new_id, now

WINDOW = timedelta(minutes=15)
# The first is the lowest, so that one stranger cannot lock a user out, nor one user the whole club's network.
FOR_A_NAME_FROM_AN_ADDRESS, FOR_A_NAME, FROM_AN_ADDRESS = 5, 20, 50


class ThrottledError(AccessError):
    def __init__(self, wait_s: int) -> None:
        minutes = math.ceil(wait_s / 60)
        super().__init__(f"Too many wrong passwords. Try again in {counted(minutes, 'minute')}.")
        self.wait_s = wait_s


def count_attempt(store: Store, name_key: str, address: str) -> None:
    """Count a try before its password is checked, so that tries made at the same moment cannot pass the limit."""
    own = AttemptRow(id=new_id(), name_hash=_keyed(store, name_key), address_hash=_keyed(store, _network(address)))
    with store.session(writing=True) as session:
        session.execute(delete(AttemptRow).where(AttemptRow.created_at < now() - WINDOW))
        session.add(own)
    same_name, same_address = AttemptRow.name_hash == own.name_hash, AttemptRow.address_hash == own.address_hash
    limits = (
        (and_(same_name, same_address), FOR_A_NAME_FROM_AN_ADDRESS),
        (same_name, FOR_A_NAME),
        (same_address, FROM_AN_ADDRESS),
    )
    others = select(AttemptRow.created_at).where(AttemptRow.id != own.id).order_by(AttemptRow.created_at.desc())
    with store.session(writing=True) as session:
        found = (session.scalar(others.where(which).offset(most - 1).limit(1)) for which, most in limits)
        blocked_since = max((at for at in found if at is not None), default=None)
        if blocked_since is None:
            return
        # A refused try checks no password, so it does not lengthen the wait.
        session.execute(delete(AttemptRow).where(AttemptRow.id == own.id))
    raise ThrottledError(max(1, math.ceil((blocked_since + WINDOW - now()).total_seconds())))


def forgive(store: Store, session: Session, name_key: str, address: str | None = None) -> None:
    """Forget the tries for a name: from one address after the right password, from all after a reset."""
    query = delete(AttemptRow).where(AttemptRow.name_hash == _keyed(store, name_key))
    if address is not None:
        query = query.where(AttemptRow.address_hash == _keyed(store, _network(address)))
    session.execute(query)


def _keyed(store: Store, text: str) -> str:
    """People type passwords into the name field, so not even a plain hash of it is kept."""
    return hmac.new(secret_key(store).encode(), text.encode(errors="replace"), "sha256").hexdigest()


def _network(address: str) -> str:
    """One IPv6 customer has a whole /64 to choose from."""
    try:
        parsed = ipaddress.ip_address(address)
    except ValueError:
        return address
    if isinstance(parsed, ipaddress.IPv4Address):
        return str(parsed)
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))
