"""A recording's channels on disk: `reading.json`, and a contiguous `.npy` for each, opened as memory maps."""

import dataclasses
import json
from pathlib import Path

import numpy as np

from gaitcore.errors import StorageError
from gaitcore.recording import Channel, Recording
from gaitcore.workspace.files import new_folder

_DESCRIBED = [field.name for field in dataclasses.fields(Channel) if field.name != "values"]


def save_reading(folder: Path, recording: Recording) -> None:
    if folder.is_dir():
        return
    channels = [{name: getattr(channel, name) for name in _DESCRIBED} for channel in recording.channels]
    description = {"format": recording.format, "warnings": recording.warnings, "channels": channels}
    with new_folder(folder) as draft:
        for at, channel in enumerate(recording.channels):
            np.save(draft / f"{at}.npy", np.ascontiguousarray(channel.values), allow_pickle=False)
        (draft / "reading.json").write_text(json.dumps(description), "utf-8")


def open_reading(folder: Path) -> Recording:
    """The channels, format and warnings. Name, start and conditions are the database's."""
    try:
        description = json.loads((folder / "reading.json").read_text("utf-8"))
        channels = tuple(
            Channel(values=np.asarray(np.load(folder / f"{at}.npy", mmap_mode="r")), **described)
            for at, described in enumerate(description["channels"])
        )
    except (OSError, ValueError, EOFError) as error:
        raise StorageError(
            "This recording's samples are missing from the data folder, or damaged. Upload its file again."
        ) from error
    return Recording(channels, format=description["format"], warnings=tuple(description["warnings"]))
