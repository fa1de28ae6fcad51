"""Helpers that tests of several parts share."""

import io
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from gaitcore.workspace import recordings, uploads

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
def serving(data_dir, *flags, command=(sys.executable, ROOT / "app.py"), **popen):
    """A real server on a free port. Yields its address."""
    arguments = [*command, "--port", "0", "--data-dir", data_dir, *flags]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, **popen) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())
            assert address, "the server did not start"
            yield address.group()
        finally:
            server.terminate()
            try:
                server.wait(30)
            finally:
                server.kill()
