"""A file is known by its SHA-256: in the data folder, in a settings file and in a batch."""

import hashlib
from pathlib import Path


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def hash_if_there(path: Path) -> str:
    """Empty for a file that cannot be opened. Reading it gives the reason."""
    try:
        return file_hash(path)
    except OSError:
        return ""
