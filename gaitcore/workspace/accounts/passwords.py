"""Passwords, hashed with Argon2id."""

import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from gaitcore.errors import InvalidValueError
from gaitcore.workspace.accounts.keys import new_secret

SHORTEST, LONGEST = 10, 256
_FEWEST_DIFFERENT = 5
_OBVIOUS = ("01234567890123456789", "qwertyuiopasdfghjkl", "abcdefghijklmnopqrstuvwxyz", "1q2w3e4r5t6y7u")
_HASHER = PasswordHasher()
# Each hash takes 64 MB, so a burst of sign-ins waits its turn.
_AT_ONCE = threading.BoundedSemaphore(2)


def hashed(password: str, user_name: str) -> str:
    """The hash of a new password, unless it is too weak."""
    if not SHORTEST <= len(password) <= LONGEST:
        raise InvalidValueError(f"The password has {len(password)} characters; it needs {SHORTEST} to {LONGEST}.")
    folded = password.casefold()
    is_one_word = folded.rstrip("0123456789!. ") in (user_name.casefold(), "password", "gaitcore")
    if is_one_word or len(set(folded)) < _FEWEST_DIFFERENT or any(folded in run for run in _OBVIOUS):
        raise InvalidValueError("That password is too easy to guess. A few unrelated words make a good one.")
    return _hash(password)


def matches(password: str, stored: str | None) -> bool:
    """With nothing stored it takes as long, so that the time does not tell who has an account."""
    against = stored or _decoy()
    try:
        with _AT_ONCE:
            return _HASHER.verify(against, _encoded(password[: LONGEST + 1])) and stored is not None
    except (VerificationError, InvalidHashError):
        return False


def renewed(password: str, stored: str) -> str:
    """The hash of a password that matched, at today's strength."""
    return _hash(password) if _HASHER.check_needs_rehash(stored) else stored


def _hash(password: str) -> str:
    with _AT_ONCE:
        return _HASHER.hash(_encoded(password))


def _encoded(password: str) -> bytes:
    """Keyboards differ in how they compose an accent."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


@cache
def _decoy() -> str:
    return _hash(new_secret())
