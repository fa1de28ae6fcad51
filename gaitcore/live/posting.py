"""Send a stream to a dashboard through its HTTP API."""

from typing import Any

from gaitcore.errors import GaitcoreError
from gaitcore.live.tracking import StreamLayout
from gaitcore.recording import Conditions, Floats
from gaitcore.remote import Dashboard
from gaitcore.results import plain

LONGEST_BLOCK_S = 10.0
_PATIENCE_S = 60.0


class Poster:
    """A block is sent again until it is acknowledged, so a server that restarts loses nothing."""

    def __init__(
        self,
        url: str,
        token: str | None,
        layout: StreamLayout,
        athlete: str | None,
        conditions: Conditions = Conditions(),
    ) -> None:
        self._dashboard, self._layout, self._sent = Dashboard(url, token), layout, 0
        self.stream = self._ask("POST", "", {**plain(layout), **conditions.to_dict(), "athlete": athlete}, patience_s=0)

    def send(self, block: Floats) -> bool:
        """False once someone has stopped the stream on its page."""
        most = self._layout.samples(LONGEST_BLOCK_S / 2)
        for rows in (block[at : at + most] for at in range(0, len(block), most)):
            try:
                self._ask("PUT", f"/{self.stream['id']}/{self._sent}", {"rows": plain(rows.tolist())})
            except GaitcoreError:
                if self._ask("GET", f"/{self.stream['id']}", {}, patience_s=0)["state"] in ("open", "silent"):
                    raise
                return False
            self._sent += len(rows)
        return True

    def stop(self) -> dict[str, Any]:
        return self._ask("POST", f"/{self.stream['id']}/stop", {})

    def _ask(self, method: str, path: str, body: dict[str, Any], patience_s: float = _PATIENCE_S) -> dict[str, Any]:
        return self._dashboard.ask(method, f"/api/live{path}", body, patience_s)
