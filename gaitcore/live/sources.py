"""Lines that are still arriving, as blocks of samples on a uniform time base."""

import io
import tempfile
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, tee
from pathlib import Path

import numpy as np

from gaitcore.errors import GaitcoreError, LimitError, MissingRateError, ReadError
from gaitcore.live.lines import Batches
from gaitcore.live.samples import OtherLayoutError, SampleLines
from gaitcore.live.tracking import COLUMNS, HOP_S, WINDOW_S, StreamLayout, as_rows
from gaitcore.readers import Correction, ReadOptions, describe, read
from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.readers.source import Source
from gaitcore.readers.text.head import Head
from gaitcore.recording import Floats
from gaitcore.steps.gait import Gait, detect_gait

Blocks = Iterator[tuple[StreamLayout, Floats]]
LONGEST_GAP_S = 60.0
_LARGEST_OPENING_BYTES = 64 << 20
_CLOCK_S = 1.0


def timed(blocks: Iterable[tuple[tuple[str, ...], Floats]], rate_hz: float | None) -> Blocks:
    """Blocks under their columns' names, on a uniform time base. Without a rate, the first second's times give it."""
    held: list[Floats] = []
    last_s = None
    for names, block in blocks:
        if "time_s" not in names:
            if rate_hz is None:
                raise MissingRateError("There is no column time_s, so the sampling rate is unknown. Pass --rate.")
            yield StreamLayout(rate_hz, names), block
            continue
        clock = names.index("time_s")
        block = np.vstack([*held, block[~np.isnan(block[:, clock])]])
        time_s, held = block[:, clock], []
        if len(time_s) and (np.diff(time_s, prepend=time_s[0] if last_s is None else last_s) < 0).any():
            raise ReadError("The column time_s goes backward. Start a new stream for each recording.")
        if rate_hz is None and (len(time_s) < 2 or time_s[-1] - time_s[0] < _CLOCK_S):
            held = [block] if len(block) < 100_000 else []
            continue
        rate_hz = rate_hz or _rate_hz(time_s)
        layout = StreamLayout(rate_hz, tuple(name for name in names if name != "time_s"))
        if len(time_s):
            places = np.cumsum(
                np.rint(np.diff(time_s, prepend=time_s[0] if last_s is None else last_s) * rate_hz).clip(1)
            )
            if places[-1] - len(places) > layout.samples(LONGEST_GAP_S):
                raise LimitError(f"The column time_s skips over {LONGEST_GAP_S:g} s. Start a new stream after a break.")
            rows = np.full((int(places[-1]), len(layout.columns)), np.nan)
            rows[places.astype(int) - 1], last_s = np.delete(block, clock, axis=1), time_s[-1]
            yield layout, rows


def _rate_hz(time_s: Floats) -> float:
    """Times are rounded when they are written, so a rate that is all but whole is taken to be."""
    between_s = np.diff(time_s)
    rate_hz = np.rint(between_s / np.mean(between_s[between_s <= 1.6 * np.median(between_s)])).clip(1).sum() / np.ptp(
        time_s
    )
    return float(round(rate_hz) if abs(rate_hz - round(rate_hz)) < 7e-4 * rate_hz else rate_hz)


def of_pipe(batches: Batches, options: ReadOptions) -> Blocks:
    """The simplest layout needs no interpreting, so it starts with its first sample. Any other is read as a file is."""
    batches, again = tee(batches)
    samples = SampleLines(batches, ("time_s", *COLUMNS))
    blocks = iter(samples)
    try:
        opening = list(islice(blocks, 1))
    except OtherLayoutError:
        del batches, samples, blocks
        yield from followed(again, "Standard input", options)
        return
    del again  # or it would keep every line
    yield from timed(((samples.names, block) for block in chain(opening, blocks)), options.rate_hz)


def followed(batches: Batches, name: str, options: ReadOptions) -> Blocks:
    """Read lines as any file is read: all of them until they show steps, and then the header with the last seconds."""
    batches = ([line for line in batch if line.strip()] for batch in batches)
    with tempfile.TemporaryDirectory() as folder:
        scratch, options = Path(folder) / "followed.txt", replace(options, encoding="utf-8")
        lines: list[str] = []
        tried, fault = 0, GaitcoreError(f"{name} stayed empty.")
        for batch in batches:
            lines += batch
            if not lines or len(lines) < 1.2 * tried:
                continue
            tried = len(lines)
            if scratch.write_text("\n".join([*lines, ""]), "utf-8") > _LARGEST_OPENING_BYTES:
                raise fault
            try:
                opening = read(scratch, options, name=name)
            except ReadError as error:
                if isinstance(error, NeedsAnswerError | MissingRateError) and len(lines) > 5000:
                    raise
                fault = error
                continue
            if opening.duration_s >= 2 and detect_gait(opening) in (Gait.RUNNING, Gait.WALKING):
                break
            fault = ReadError(f"{name} shows no running or walking.")
        else:
            raise fault
        layout, rows = as_rows(opening)
        yield layout, rows

        # What the opening showed of each column holds from here on, through a pause too.
        found = describe(scratch, options, name=name)
        known = [
            Correction(c.name, quantity=c.quantity, unit=c.unit, sign=c.sign, side=c.side or "none")
            for c in found.columns
            if c.name in {each.name for each in opening.channels} and c.quantity != "other"
        ]
        options = replace(options, vertical_axis=found.vertical_axis, forward_axis=found.forward_axis)
        options = replace(options, rate_hz=layout.rate_hz, corrections=(*known, *options.corrections))
        first, hop = Head(lines[:600], Source(io.BytesIO(), 1, name, options.part)).first, layout.samples(HOP_S)
        header, recent = lines[:first], deque(lines[first:], layout.samples(WINDOW_S / 2))
        del lines
        for batch in batches:
            for part in (batch[at : at + hop] for at in range(0, len(batch), hop)):
                recent.extend(part)
                scratch.write_text("\n".join([*header, *recent, ""]), "utf-8")
                again, rows = as_rows(read(scratch, options, name=name))
                block = np.full((len(part), len(layout.columns)), np.nan)
                for at, column in enumerate(layout.columns):
                    if column in again.columns:
                        block[-len(rows) :, at] = rows[-len(part) :, again.columns.index(column)]
                yield layout, block
