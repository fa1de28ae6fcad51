"""The classifier itself, which takes force in blocks. A whole file is one more stream to it."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from gaitcore.errors import InvalidValueError
from gaitcore.recording import GRAVITY_M_S2, Conditions, Floats
from gaitcore.steps.classifier.comb import Comb
from gaitcore.steps.classifier.cycles import CycleFinder
from gaitcore.steps.classifier.labels import Bout
from gaitcore.steps.classifier.rest import VOTING_S, BoutMaker, labelled
from gaitcore.steps.classifier.settings import ActivitySettings
from gaitcore.steps.classifier.split import SPLIT_DELAY, Splitter
from gaitcore.steps.classifier.strides import Cycles, StrideJudge
from gaitcore.steps.classifier.ticks import BRIDGED_TICKS, TICK_HZ, Tape, Ticker, to_ticks

RATES_HZ = (20.0, 100_000.0)
_RISE_BW, _RISE_N = 0.25, 150.0
_LEAST_BLOCK_S, _LARGEST_BLOCK_S, _LARGEST_BLOCK = 0.5, 600.0, 1_000_000
_SHORTEST_REST_S = 1.0


class LiveClassifier:
    """Feed it vertical force in newtons, in blocks of any size, and it returns bouts as they close.

    The bouts are those of `analyse_activity` on the same samples. Each is returned at most `delay_s` after its end,
    and memory does not grow.

    Parameters
    ----------
    rate_hz : float
        The sampling rate.
    channels : int
        2 for two feet. One channel is one foot, unless `settings.signal` is "sum".
    mass_kg : float, optional
        The wearer's mass.
    settings : ActivitySettings, optional
        As for a recording.

    Other Parameters
    ----------------
    watch : callable, optional
        Called with the loading cycles and the comb as they advance.

    Examples
    --------
    >>> import gaitcore
    >>> day = gaitcore.sample_recording("day").crop(0, 200)
    >>> feet = np.column_stack([channel.values for channel in day.channels])
    >>> classifier = LiveClassifier(day.main_channel.rate_hz, channels=2, mass_kg=70)
    >>> [str(bout.activity) for bout in classifier.feed(feet) + classifier.finish()]
    ['standing', 'walking']
    """

    def __init__(
        self,
        rate_hz: float,
        channels: int = 1,
        mass_kg: float | None = None,
        settings: ActivitySettings = ActivitySettings(),
        *,
        watch: Callable[[Cycles, Comb], None] | None = None,
    ) -> None:
        if not RATES_HZ[0] <= rate_hz <= RATES_HZ[1]:
            raise InvalidValueError(
                f"The sampling rate is {rate_hz:g} Hz, but telling activities apart needs "
                f"{RATES_HZ[0]:g} to {RATES_HZ[1]:g} Hz."
            )
        if channels not in (1, 2):
            raise InvalidValueError(f"There are {channels} channels, but there must be one, or one for each foot.")
        mass_kg = Conditions(mass_kg=mass_kg).mass_kg
        if settings.as_published and mass_kg is None:
            raise InvalidValueError("The published rule works in body weights, so it needs the mass. Pass --mass.")
        self._rate_hz, self._channels, self._settings, self._watch = rate_hz, channels, settings, watch
        self._weight_n = None if mass_kg is None else mass_kg * GRAVITY_M_S2
        self._splitter = Splitter() if channels == 1 and settings.signal == "sum" else None
        feet = 2 if self._splitter else channels
        self._ticker, self._force = Ticker(channels, rate_hz), Tape(feet)
        self._comb = Comb(feet, rate_hz, settings)
        rise_n = _RISE_BW * self._weight_n if self._weight_n else _RISE_N
        self._finder = CycleFinder(feet, rise_n, to_ticks(settings.longest_stride_s), settings.harmonics)
        self._judge = StrideJudge(feet, self._weight_n, self._comb, settings, self._splitter is not None)
        self._bouts = BoutMaker(0 if settings.as_published else to_ticks(_SHORTEST_REST_S))
        self._blocks: list[Floats] = []
        self._samples = self._taken = self._labelled = 0
        self._finished = False

    @property
    def delay_s(self) -> float:
        """The longest time from the end of a bout to the sample whose block returns it."""
        ticks = BRIDGED_TICKS + 2 + (SPLIT_DELAY if self._splitter else 0) + self._comb.size + self._judge.chain.reach
        return math.ceil(ticks / TICK_HZ + VOTING_S + 1 + _SHORTEST_REST_S + _LEAST_BLOCK_S + 2 / self._rate_hz)

    def feed(self, block: ArrayLike) -> list[Bout]:
        """Take the next samples: a row a sample and a column a channel, with NaN for a missing one."""
        samples = self._checked(block)
        closed = []
        largest = min(int(_LARGEST_BLOCK_S * self._rate_hz), _LARGEST_BLOCK)
        for first in range(0, len(samples), largest):
            with np.errstate(over="ignore"):
                self._blocks.append(np.array(samples[first : first + largest].T, np.float32, order="C"))
            self._samples += self._blocks[-1].shape[1]
            if self._samples - self._taken >= _LEAST_BLOCK_S * self._rate_hz:
                closed += self._advance(final=False)
        return closed

    def finish(self) -> list[Bout]:
        """End the stream, and return the bouts that were still open."""
        if self._finished:
            return []
        self._finished = True
        closed = self._advance(final=True)
        return [*closed[:-1], *(last._replace(end_s=self._samples / self._rate_hz) for last in closed[-1:])]

    def _checked(self, block: ArrayLike) -> Floats:
        if self._finished:
            raise InvalidValueError("This stream has been finished. Make a new classifier for another.")
        try:
            samples = np.asarray(block)
            samples = samples if samples.dtype.kind in "fiu" else samples.astype(float)
        except (TypeError, ValueError) as error:
            raise InvalidValueError("A block must hold numbers, with as many in each row.") from error
        if samples.ndim < 2 and (self._channels == 1 or samples.size in (0, self._channels)):
            samples = samples.reshape(-1, self._channels)
        if samples.ndim != 2 or samples.shape[1] != self._channels:
            raise InvalidValueError(
                f"A block has shape {samples.shape}, but needs a row a sample and {self._channels} in each row."
            )
        return samples

    def _advance(self, final: bool) -> list[Bout]:
        force, comb, judge = self._force, self._comb, self._judge
        samples = np.concatenate([np.empty((self._channels, 0), np.float32), *self._blocks], axis=1)
        self._blocks, self._taken = [], self._samples
        ticks = self._ticker.push(samples, final)
        force.append(ticks := self._splitter.push(ticks, final) if self._splitter else ticks)
        comb.advance(ticks)
        # A cycle waits for the last window that holds it.
        judged = force.end if final else force.end - comb.size
        cycles = judge.judge(self._finder.advance(force, judged))
        if self._watch:
            self._watch(cycles, comb)
        voting = VOTING_S * TICK_HZ
        stop = force.end if final else (judged - judge.chain.reach - voting) // TICK_HZ * TICK_HZ
        if stop <= self._labelled:
            return self._bouts.push(np.empty(0, np.int8), final)

        first, last = max(self._labelled - voting, 0), min(stop + voting, force.end)
        if self._settings.as_published and self._weight_n:
            gait = comb.published_labels(first, last, self._weight_n)
        else:
            gait = judge.chain.paint(first, last)
        labels = labelled(force.between(first, last), gait, first, np.array(judge.calibrations))
        labels, self._labelled = labels[self._labelled - first : stop - first], stop
        force.forget_before(stop - voting)
        judge.forget_before(stop - voting)
        comb.forget_before(stop - voting - comb.size)
        return self._bouts.push(labels, final)
