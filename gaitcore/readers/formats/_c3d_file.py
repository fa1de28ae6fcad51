"""The C3D container: its parameters and analog samples, in Intel, DEC or MIPS byte order.

Written here because ezc3d stops at 65,535 frames without a word, and can crash the process on a damaged file.
"""

import math
from typing import Any

import numpy as np

from gaitcore.errors import ReadError
from gaitcore.notices import Notice, notice
from gaitcore.readers.limits import check_columns
from gaitcore.readers.source import Source
from gaitcore.recording import Floats
from gaitcore.signals.arrays import Spool, finite
from gaitcore.text import decoded

BLOCK = 512
INTEL, DEC, MIPS = 84, 85, 86
_MOST_PARAMETER_BYTES = 1024 * BLOCK
_MOST_COUNTED_FRAMES = 65535


class C3dFile:
    def __init__(self, source: Source) -> None:
        self._source = source
        opening = source.first(_MOST_PARAMETER_BYTES)
        start = (opening[0] - 1) * BLOCK
        self._processor = opening[start + 3] if len(opening) > start + BLOCK // 2 else 0
        if self._processor not in (INTEL, DEC, MIPS):
            raise ReadError("this C3D file is damaged or cut short: its parameters cannot be found.")
        self._order = ">" if self._processor == MIPS else "<"
        self.header = opening[:BLOCK]
        self.words = np.frombuffer(self.header, self._order + "u2").astype(int)
        self._parameters = self._read_parameters(opening, start + 4)
        self.point_rate_hz = self.number("POINT:RATE") or float(self.floats(self.header[20:24])[0])
        fields = self.numbers("TRIAL:ACTUAL_START_FIELD").ravel() % 65536
        self.first_frame = int(fields[0] + 65536 * fields[1]) if len(fields) == 2 else int(self.words[3])
        self.notices: list[Notice] = []
        self.samples_per_frame = 1

    def floats(self, data: bytes) -> Floats:
        if self._processor != DEC:
            return np.frombuffer(data, self._order + "f4").astype(float)
        # DEC's floats have their halves swapped, and an exponent that is larger by two.
        return np.frombuffer(data, "<u2").reshape(-1, 2)[:, ::-1].copy().view("<f4").ravel().astype(float) / 4

    def numbers(self, name: str) -> Floats:
        value = self._parameters.get(name)
        return np.nan_to_num(finite(value)) if isinstance(value, np.ndarray) else np.empty(0)

    def number(self, name: str) -> float:
        return float(next(iter(self.numbers(name).ravel()), 0))

    def texts(self, name: str) -> list[str]:
        """Lists past 255 entries go on in NAME2, NAME3 and so on."""
        found = [self._parameters.get(name + more) for more in ("", "2", "3", "4")]
        return [text for each in found if isinstance(each, list) for text in each]

    def _read_parameters(self, data: bytes, at: int) -> dict[str, Any]:
        groups, values = {}, {}
        while at + 4 < len(data) and data[at] and data[at + 1]:
            length, group = (int(each) for each in np.frombuffer(data, np.int8, 2, at))
            name, at = decoded(data[at + 2 : at + 2 + abs(length)]).upper().strip(), at + 2 + abs(length)
            onward = int.from_bytes(data[at : at + 2], "big" if self._processor == MIPS else "little")
            if group < 0:
                groups[-group] = name
            else:
                values[group, name] = self._value(data, at + 2)
            if not onward:
                break
            at += onward
            # A group with an empty name would otherwise pass for the end of the list.
            while at + 4 < len(data) and not data[at] and data[at + 1] > 127 and (data[at + 2] or data[at + 3]):
                at += 2 + int.from_bytes(data[at + 2 : at + 4], "big" if self._processor == MIPS else "little")
        return {f"{groups.get(group)}:{name}": value for (group, name), value in values.items()}

    def _value(self, data: bytes, at: int) -> Any:
        if at + 2 > len(data) or data[at] not in (255, 1, 2, 4) or data[at + 1] > 7:
            return None
        kind, shape = data[at], tuple(data[at + 2 : at + 2 + data[at + 1]])
        size = math.prod(shape) * (1 if kind == 255 else kind)
        raw = data[at + 2 + len(shape) :][:size] if size < len(data) else b""
        if len(raw) < size:
            return None
        if kind == 255:
            width = shape[0] if shape else 1
            return [decoded(raw[first : first + width]).strip(" \0") for first in range(0, size, width or 1)]
        numbers = self.floats(raw) if kind == 4 else np.frombuffer(raw, self._order + ("u1" if kind == 1 else "i2"))
        return numbers.reshape(shape or 1, order="F") if size else np.empty(0)

    def analog(self) -> tuple[list[Floats], float | None]:
        """Each channel in its stated unit, and their rate."""
        per_frame = int(self.words[2])
        count = int(self.number("ANALOG:USED"))
        samples = int(self.words[9])
        # MotionMonitor's header counts the channels, where it should count their samples in a frame.
        if count == per_frame and samples > 1 and abs(self.number("ANALOG:RATE") - samples * self.point_rate_hz) < 1:
            per_frame *= samples
        if (count <= 0 or per_frame % count) and self.words[9]:
            count = per_frame // int(self.words[9])
        if count <= 0 or not per_frame:
            raise ReadError(
                "this C3D file has no analog samples, so no force. Export it with the force plates included."
            )
        check_columns(count)
        if per_frame % count or self.words[8] < 2:
            raise ReadError("this C3D file is damaged: its header and its parameters disagree on the channels.")
        is_float = (self.floats(self.header[12:16])[0] or self.number("POINT:SCALE")) < 0
        offsets, scales = self._each("ANALOG:OFFSET", count, 0), self._each("ANALOG:SCALE", count, 1)
        # Older files do not say that they are unsigned, but their zero lies near the middle of 16 bits.
        unsigned = self.texts("ANALOG:FORMAT")[:1] == ["UNSIGNED"] or np.median(np.abs(offsets)) > 30_000
        offsets, scales = offsets % 65536 if unsigned else offsets, scales * (self.number("ANALOG:GEN_SCALE") or 1)

        frame_values = 4 * int(self.words[1]) + per_frame
        frame_bytes = frame_values * (4 if is_float else 2)
        spool, rest, read, blank, previewed = Spool([False] * count), b"", 0, 0, False
        for block in self._source.blocks((int(self.words[8]) - 1) * BLOCK):
            data = rest + block
            end = len(data) // frame_bytes * frame_bytes
            data, rest, read = data[:end], data[end:], read + len(block)
            blank = len(data[-BLOCK:]) - len(data[-BLOCK:].rstrip(b"\0")) if data else blank
            raw = self.floats(data) if is_float else np.frombuffer(data, self._order + ("u2" if unsigned else "i2"))
            rows = raw.reshape(-1, frame_values)[:, -per_frame:].reshape(-1, count)
            spool.add(list(finite((rows - offsets) * scales).T))
            if previewed := read > 8 * (self._source.preview_bytes or math.inf):
                break
        held = read // frame_bytes
        frames = held if previewed else self._frames(held, BLOCK // frame_bytes + 1, blank // frame_bytes)
        if not frames:
            raise ReadError("this C3D file has no analog samples: it ends before its first frame.")
        self.samples_per_frame = per_frame // count
        return [values[: frames * per_frame // count] for values in spool.finish()], self._rate_hz(per_frame // count)

    def _rate_hz(self, samples_per_frame: int) -> float | None:
        """The frames' rate fixes the analog one, unless it is 0, as in files of force alone."""
        stated_hz, implied_hz = self.number("ANALOG:RATE"), self.point_rate_hz * samples_per_frame
        if implied_hz > 0 and abs(stated_hz / implied_hz - 1) > 0.01:
            if stated_hz:
                self.notices.append(
                    notice(
                        "sampling_rate.from_frames",
                        "The file says {stated_hz:g} Hz, but its frames give {implied_hz:g} Hz, as used.",
                        stated_hz=stated_hz,
                        implied_hz=implied_hz,
                    )
                )
            return implied_hz
        return stated_hz if stated_hz > 0 else None

    def _each(self, name: str, count: int, default: float) -> Floats:
        stated = [self.numbers(name + more).ravel() for more in ("", "2", "3", "4")]
        return np.concatenate([*stated, np.full(count, default)])[:count]

    def _frames(self, held: int, padding: int, blank: int) -> int:
        """How many of the `held` frames are real. The header counts to 65,535 at most.

        Up to `padding` frames may only fill the last block, and the last `blank` ones are all zeros.
        """
        end = self.numbers("TRIAL:ACTUAL_END_FIELD").ravel() % 65536
        counted = int(self.words[4] - self.words[3]) % 65536 + 1
        long_counts = [self.number("POINT:LONG_FRAMES"), self.number("POINT:FRAMES")]
        long_counts += [end[0] + 65536 * end[1] - self.first_frame + 1] if len(end) == 2 else []
        overflowed = self.words[4] == _MOST_COUNTED_FRAMES or counted >= _MOST_COUNTED_FRAMES
        wrapped = held > counted + padding and (held - counted) % 65536 <= padding
        stated = int(max(counted, *long_counts)) if overflowed or held > counted + padding else counted
        if stated == counted and held > counted + padding:
            if wrapped:
                stated = held - (held - counted) % 65536
            elif overflowed:
                stated = held - blank
        if held < stated:
            sentence = notice(
                "cut_short.frames",
                "The file is cut short: it holds {frames:,} of its {stated_frames:,} frames.",
                frames=held,
                stated_frames=stated,
            )
            self.notices.append(sentence)
        return min(held, stated)
