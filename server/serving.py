"""Serve the dashboard on this computer."""

import errno
import logging
import signal
import sys
import webbrowser
from collections.abc import Callable
from pathlib import Path
from threading import Thread
from typing import Any

import waitress

from gaitcore.errors import InvalidValueError
from gaitcore.workspace import Store, Workspace
from gaitcore.workspace.demo import load_once
from server.guard import LOOPBACK


def serve(
    create_app: Callable[[Store], Any],
    data_dir: Path | None,
    host: str,
    port: int,
    *,
    demo: bool,
    open_browser: bool,
) -> None:
    if host not in LOOPBACK:
        raise InvalidValueError(f"Without sign-in, Gaitcore listens only on 127.0.0.1, not on {host}.")
    store = Store(data_dir)
    if demo:
        load_once(Workspace(store))
    address = "127.0.0.1" if host == "localhost" else host
    try:
        server: Any = waitress.create_server(create_app(store).server, host=address, port=port, threads=6)
    except OSError as error:
        cause = "is in use; Gaitcore may be running already" if error.errno == errno.EADDRINUSE else "cannot be used"
        raise InvalidValueError(f"Port {port} {cause}. Choose another with --port.") from error
    # A page asks for many scripts at once, and waitress would warn of each one that waits.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    url = f"http://{'[::1]' if address == '::1' else address}:{server.effective_port}"
    print(f"Gaitcore is at {url}\nData is kept in {store.data_dir}\nPress Ctrl+C to stop.", flush=True)
    if open_browser:
        Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        server.run()
    finally:
        store.close()
