"""A recording's channels on disk: `reading.json`, and a contiguous `.npy` for each, opened as memory maps."""

import dataclasses
import errno
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gaitcore.errors import StorageError
from gaitcore.notices import Notice, notice
from gaitcore.progress import Progress, in_turn, no_progress
from gaitcore.recording import BLOCK_SAMPLES, Channel, Event, Floats, Recording, in_blocks
from gaitcore.results import plain
from gaitcore.workspace.storage.arrays import open_array
from gaitcore.workspace.storage.files import new_folder

_DESCRIBED = [field.name for field in dataclasses.fields(Channel) if field.name != "values"]


def save_reading(folder: Path, recording: Recording, progress: Progress = no_progress) -> None:
    if folder.is_dir():
        return
    channels = [{name: getattr(channel, name) for name in _DESCRIBED} for channel in recording.channels]
    description = {name: getattr(recording, name) for name in ("format", "notices", "events", "checked", "clock_s")}
    with new_folder(folder) as draft:
        for at, (channel, stage) in enumerate(in_turn(recording.channels, progress)):
            _save_values(draft / f"{at}.npy", channel.values, stage)
        (draft / "reading.json").write_text(json.dumps(plain(description | {"channels": channels})), "utf-8")
        progress(1)


def _save_values(path: Path, values: Floats, progress: Progress) -> None:
    """A long channel goes block by block, since `np.save` would bring all of a memory map into memory."""
    if len(values) <= BLOCK_SAMPLES:
        np.save(path, np.ascontiguousarray(values), allow_pickle=False)
        return
    header = {"descr": np.lib.format.dtype_to_descr(values.dtype), "fortran_order": False, "shape": values.shape}
    with path.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        for done, block in enumerate(in_blocks(values)):
            progress(done * BLOCK_SAMPLES / len(values))
            file.write(np.ascontiguousarray(block).data)


def open_reading(folder: Path) -> Recording:
    """The channels, format, notices and events. Name, start and conditions are the database's."""
    try:
        description = json.loads((folder / "reading.json").read_text("utf-8"))
        channels = tuple(
            Channel(values=open_array(folder / f"{at}.npy"), **described)
            for at, described in enumerate(description["channels"])
        )
    except (OSError, ValueError, EOFError) as error:
        if getattr(error, "errno", None) == errno.EMFILE:
            raise StorageError("Too many files are open. Raise the limit with `ulimit -n`, and start again.") from error
        raise StorageError(
            "This recording's samples are missing from the data folder, or damaged. "
            "`gaitcore check` rebuilds them from the upload."
        ) from error
    events = tuple(Event(**event) for event in description.get("events", ()))
    checked = description.get("checked", description.get("doubts") is not None)
    return Recording(
        channels,
        format=description["format"],
        notices=_notices(description),
        events=events,
        checked=checked,
        clock_s=description.get("clock_s"),
    )


def _notices(description: Mapping[str, Any]) -> tuple[Notice, ...]:
    """Releases up to 0.2.0 stored sentences alone, with a title for those that the checks gave."""
    if "notices" in description:
        return tuple(map(Notice.parse, description["notices"]))
    topics = {each["sentence"]: each["title"].lower().replace(" ", "_") for each in description.get("doubts") or ()}
    codes = {said: f"{topics[said]}.stored" if said in topics else "reading.note" for said in description["warnings"]}
    return tuple(notice(code, "{sentence}", sentence=said) for said, code in codes.items())
