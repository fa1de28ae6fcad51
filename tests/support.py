"""Helpers that tests of several parts share."""

import io
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest

from gaitcore.workspace import recordings
from gaitcore.workspace.intake import uploads

ROOT = Path(__file__).resolve().parents[1]


def write_csv(path, recording, *names):
    """A recording in the product's own layout: the named channels, or all."""
    channels = {c.name: c.values for c in recording.channels if not names or c.name in names}
    pd.DataFrame({"time_s": recording.main_channel.time_s, **channels}).round(6).to_csv(path, index=False)
    return path


def upload_bytes(workspace, name, content):
    """Send a whole file, and return its upload's id."""
    upload = uploads.begin(workspace, name, len(content))
    uploads.append(workspace, upload.id, 0, io.BytesIO(content), len(content))
    return upload.id


def file_recording(workspace, recording, athlete="Test athlete"):
    """Store a recording under an athlete."""
    return recordings.update(workspace, recordings.add(workspace, recording).id, athlete_name=athlete)


@contextmanager
def running(arguments, **popen):
    """A process, which is asked to stop when the block ends."""
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, **popen) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()


def address_of(server):
    """What a server prints once it listens."""
    address = re.search(r"http://\S+", server.stdout.readline())
    assert address, "the server did not start"
    return address.group()


@contextmanager
def serving(data_dir, *flags, command=(sys.executable, ROOT / "app.py"), **popen):
    """A real server on a free port. Yields its address."""
    with running([*command, "--port", "0", "--data-dir", data_dir, *flags], **popen) as server:
        yield address_of(server)


def eventually(check, what, patience_s=180):
    """The first true value that `check` gives."""
    deadline = time.monotonic() + patience_s
    while not (found := check()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.02)
    return found


def require(found, reason):
    """Skip a test that lacks something, except in CI, which has everything."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def codes(noted):
    """Those of the notices of a result or a recording."""
    return {each.code for each in noted.notices}
