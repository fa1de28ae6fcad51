"""Files to download."""

import re
import unicodedata
from collections.abc import Iterable
from urllib.parse import quote

from flask import Response


def attachment(content: bytes | Iterable[str] | Iterable[bytes], name: str, mimetype: str) -> Response:
    """`name` may hold users' text: it is cut down to what a header and any file system take."""
    name = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*]+', "_", name).strip(". ")[-150:]
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    response = Response(content, mimetype=mimetype)
    response.headers.set("Content-Disposition", "attachment", filename=plain, **{"filename*": f"UTF-8''{quote(name)}"})
    return response
