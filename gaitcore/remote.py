"""Ask a dashboard through its HTTP API."""

import json
import time
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from gaitcore.errors import GaitcoreError, InvalidValueError


class RefusedError(InvalidValueError):
    """The dashboard would not take what was sent, though it may take something else."""


class Dashboard:
    def __init__(self, url: str, token: str | None, timeout_s: float = 30) -> None:
        site = urlsplit(url)
        if site.scheme not in ("http", "https") or not site.netloc:
            raise InvalidValueError(
                f'--to is "{url}", but must be the dashboard\'s address, like http://127.0.0.1:8050.'
            )
        self._base, self._token, self._timeout_s = f"{site.scheme}://{site.netloc}", token, timeout_s

    def ask(self, method: str, path: str, body: dict[str, Any] | bytes, patience_s: float = 0) -> dict[str, Any]:
        """A request that gets no answer is sent again for `patience_s`."""
        kind = "octet-stream" if isinstance(body, bytes) else "json"
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        request = Request(self._base + path, content, {"Content-Type": f"application/{kind}"}, method=method)
        if self._token:
            request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        deadline = time.monotonic() + patience_s
        while True:
            try:
                with urlopen(request, timeout=self._timeout_s) as answer:
                    return json.load(answer)
            except HTTPError as error:
                reason = f"{error.code} {error.reason}"
                if error.headers.get_content_type() == "application/json":
                    reason = json.load(error).get("error", reason)
                    if error.code < 500:
                        raise (RefusedError if error.code in (400, 413) else GaitcoreError)(reason) from error
            except (OSError, ValueError) as error:
                reason = str(getattr(error, "reason", error))
            if time.monotonic() >= deadline:
                raise GaitcoreError(f"No Gaitcore answers at {self._base} ({reason}). What it acknowledged is kept.")
            time.sleep(0.5)
