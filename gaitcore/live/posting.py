"""Send a stream to a dashboard through its HTTP API."""

from typing import Any

from gaitcore.live.tracking import StreamLayout
from gaitcore.recording import Floats
from gaitcore.remote import Dashboard
from gaitcore.results import plain

LONGEST_BLOCK_S = 10.0
_PATIENCE_S = 60.0


class Poster:
    """A block is sent again until it is acknowledged, so a server that restarts loses nothing."""

    def __init__(self, url: str, token: str | None, layout: StreamLayout, athlete: str | None) -> None:
        self._dashboard, self._layout, self._sent = Dashboard(url, token), layout, 0
        self.stream = self._ask("POST", "", {**plain(layout), "athlete": athlete}, patience_s=0)

    def send(self, block: Floats) -> None:
        most = self._layout.samples(LONGEST_BLOCK_S / 2)
        for rows in (block[at : at + most] for at in range(0, len(block), most)):
            self._ask("PUT", f"/{self.stream['id']}/{self._sent}", {"rows": plain(rows.tolist())})
            self._sent += len(rows)

    def stop(self) -> dict[str, Any]:
        return self._ask("POST", f"/{self.stream['id']}/stop", {})

    def _ask(self, method: str, path: str, body: dict[str, Any], patience_s: float = _PATIENCE_S) -> dict[str, Any]:
        return self._dashboard.ask(method, f"/api/live{path}", body, patience_s)
