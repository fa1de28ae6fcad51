"""Send a stream to a dashboard through its HTTP API."""

import json
import time
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from gaitcore.errors import GaitcoreError, InvalidValueError
from gaitcore.live.tracking import StreamLayout
from gaitcore.recording import Floats
from gaitcore.results import plain

LONGEST_BLOCK_S = 10.0
_PATIENCE_S = 60.0


class Poster:
    """A block is sent again until it is acknowledged, so a server that restarts loses nothing."""

    def __init__(self, url: str, token: str | None, layout: StreamLayout, athlete: str | None) -> None:
        site = urlsplit(url)
        if site.scheme not in ("http", "https") or not site.netloc:
            raise InvalidValueError(
                f'--to is "{url}", but must be the dashboard\'s address, like http://127.0.0.1:8050.'
            )
        self._base, self._token, self._layout, self._sent = f"{site.scheme}://{site.netloc}/api/live", token, layout, 0
        self.stream = self._ask("POST", "", {**plain(layout), "athlete": athlete}, patience_s=0)

    def send(self, block: Floats) -> None:
        most = self._layout.samples(LONGEST_BLOCK_S / 2)
        for rows in (block[at : at + most] for at in range(0, len(block), most)):
            self._ask("PUT", f"/{self.stream['id']}/{self._sent}", {"rows": plain(rows.tolist())})
            self._sent += len(rows)

    def stop(self) -> dict[str, Any]:
        return self._ask("POST", f"/{self.stream['id']}/stop", {})

    def _ask(self, method: str, path: str, body: dict[str, Any], patience_s: float = _PATIENCE_S) -> dict[str, Any]:
        request = Request(
            self._base + path, json.dumps(body).encode(), {"Content-Type": "application/json"}, method=method
        )
        if self._token:
            request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        deadline = time.monotonic() + patience_s
        while True:
            try:
                with urlopen(request, timeout=30) as answer:
                    return json.load(answer)
            except HTTPError as error:
                if error.code < 500 and error.headers.get_content_type() == "application/json":
                    raise GaitcoreError(json.load(error).get("error", error.reason)) from error
                reason = f"{error.code} {error.reason}"
            except (OSError, ValueError) as error:
                reason = str(getattr(error, "reason", error))
            if time.monotonic() >= deadline:
                raise GaitcoreError(f"No Gaitcore answers at {self._base} ({reason}). What it acknowledged is kept.")
            time.sleep(0.5)
