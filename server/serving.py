"""Serve the dashboard: with waitress, or when hosted with gunicorn where there is one."""

import atexit
import errno
import gc
import json
import logging
import signal
import socket
import sys
import webbrowser
from collections.abc import Callable
from contextlib import closing
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from threading import Thread
from typing import Any

import waitress
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask

from gaitcore.discovery import declared
from gaitcore.errors import InvalidValueError
from gaitcore.workspace import Store, Workspace
from gaitcore.workspace.accounts import access_grants, users
from gaitcore.workspace.demo import load_once
from gaitcore.workspace.jobs.worker import background_work
from server.encoding import use_quick_encoder
from server.hosting import LOOPBACK, Hosting
from server.logs import log_to_stderr
from server.routes.api import LARGEST_UPLOAD_BYTES

THREADS = 6
_DEFAULT_WORKERS = 2
_JOB_THREADS = 2


def serve(
    create_app: Callable[[Store, Hosting | None], Any],
    data_dir: Path | None,
    host: str,
    port: int,
    *,
    hosting: Hosting | None = None,
    workers: int | None = None,
    does_jobs: bool = True,
    demo: bool = False,
    open_browser: bool = False,
) -> None:
    if hosting is None and host not in LOOPBACK:
        raise InvalidValueError(
            f"Without sign-in, Gaitcore listens only on 127.0.0.1, not on {host}. Add --hosted to serve others."
        )
    has_gunicorn = hosting is not None and sys.platform != "win32" and find_spec("gunicorn") is not None
    if (workers or 1) > 1 and not has_gunicorn:
        raise InvalidValueError('Several workers need gunicorn, which Windows lacks: pip install "gaitcore[hosted]".')
    with closing(_listen(host, port)) as listener, closing(Store(data_dir)) as store:
        _warm_up()
        if demo:
            load_once(Workspace(store))
        application = create_app(store, hosting).server
        use_quick_encoder()
        # Otherwise a request now and then waits while Python looks for garbage among all that was imported.
        gc.freeze()
        address, port = listener.getsockname()[:2]
        url = f"http://{f'[{address}]' if ':' in address else address}:{port}"
        lines = [f"Gaitcore is at {url}", f"Data is kept in {store.data_dir}", *_notes(store, hosting)]
        print(*lines, "Press Ctrl+C to stop.", sep="\n", flush=True)
        if open_browser:
            Thread(target=webbrowser.open, args=((hosting and hosting.public_url) or url,), daemon=True).start()
        # Otherwise stopping waits while Python collects every object of the compiler and the plotting libraries.
        atexit.register(gc.freeze)
        log = log_to_stderr() if hosting else None
        beside = partial(background_work, store, threads=_JOB_THREADS if does_jobs else 0)
        if has_gunicorn and log:
            from server.forking import run_workers

            # A forked worker must not share the parent's connections.
            store.close()
            gc.freeze()
            run_workers(application, listener, workers or _DEFAULT_WORKERS, THREADS, beside, log)
        else:
            with beside():
                _run_threads(application, listener)


def _warm_up() -> None:
    """Compile before serving, so that no request waits for the compiler or shares the interpreter with it."""
    for warm_up in declared("gaitcore.analyses", "WARM_UP"):
        warm_up()


def _listen(host: str, port: int) -> socket.socket:
    address = "127.0.0.1" if host == "localhost" else host
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        return socket.create_server((address, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = f"Port {port} is in use; Gaitcore may be running already. Choose another with --port."
        else:
            message = f"Port {port} of {host} cannot be used. Choose another with --port or --host."
        raise InvalidValueError(message) from error


def _notes(store: Store, hosting: Hosting | None) -> list[str]:
    has_users = users.any_exist(store)
    if hosting is None:
        return ["This workspace has users, but without --hosted nobody is asked to sign in."] if has_users else []
    notes = [] if has_users else ["Nobody can sign in yet. Make the first admin with: gaitcore users add NAME"]
    if access_grants.suspended(store):
        notes.append("Its users, tokens and links are suspended since a restore. See them with: gaitcore users list")
    if hosting.public_url:
        notes.append(f"Its users reach it at {hosting.public_url}")
        if hosting.public_url.startswith("http:"):
            notes.append("That is not https: anyone on the network can read passwords and recordings.")
        elif not hosting.trusted_proxies:
            notes.append("Without --trusted-proxy, all sign-ins count as coming from the proxy's address.")
    return notes


class _JsonRefusal(ErrorTask):
    """What waitress refuses before the application sees it, such as too large a body, is JSON as any other error."""

    def execute(self) -> None:
        error: Any = self.request.error
        too_large = f"The request is too large; {LARGEST_UPLOAD_BYTES >> 20} MB is the most."
        body = json.dumps({"error": too_large if error.code == 413 else f"{error.reason}: {error.body}"}).encode()
        self.status, self.content_length = f"{error.code} {error.reason}", len(body)
        self.response_headers += [("Content-Type", "application/json"), ("Connection", "close")]
        self.close_on_finish = True
        self.write(body)


class _Channel(HTTPChannel):
    error_task_class = _JsonRefusal


def _run_threads(application: Any, listener: socket.socket) -> None:
    # A page asks for many scripts at once, and waitress would warn of each one that waits.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # The proxy's headers are left for `Hosting` and the guard to judge.
    server: Any = waitress.create_server(
        application, sockets=[listener], threads=THREADS, clear_untrusted_proxy_headers=False
    )
    server.channel_class = _Channel
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    server.run()
