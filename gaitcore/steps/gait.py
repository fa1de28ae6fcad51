"""Say what a force recording shows: by the activity classifier, and by one more rule for overground passes."""

from collections.abc import Iterator, Sequence
from enum import StrEnum

import numpy as np

from gaitcore.compiling import always_compile
from gaitcore.recording import Channel, Floats, Recording
from gaitcore.signals.forces import LOADED_N, force_channels, summed
from gaitcore.signals.gaps import known_mean, with_bridges
from gaitcore.signals.remembering import by_samples
from gaitcore.signals.smoothing import lowpass
from gaitcore.signals.windows import sample_at
from gaitcore.steps.classifier.live import RATES_HZ, LiveClassifier
from gaitcore.steps.classifier.settings import ActivitySettings
from gaitcore.steps.contacts import (
    RUNNING_CONTACT_S,
    find_contacts,
    rough_floor,
)
from gaitcore.steps.limp import limp_wave
from gaitcore.steps.zeroing import airborne

_PIECE_S = 60.0
_MOST_PIECES = 20
_BOUT_S = 10.0
_LEAST_RUN_SHARE = 0.05
"""Of the time in gait. Less is a dash in the course of a long walk."""
_BRIDGED_S = 0.2
"""A walk's rhythm still shows across a gap of this length."""
_ADULT_N = 700.0
_LIGHTEST_N = 100.0
"""About a toddler's weight. A plate that never bears more is empty."""
_LEAST_SWAY_N = 4.0
_MOST_IN_A_PASS, _LONGEST_PASS_S, _BETWEEN_PASSES_S = 8, 4.0, 1.0
SEEN_WHOLE_UP_TO_S = _PIECE_S * _MOST_PIECES


class Gait(StrEnum):
    RUNNING = "running"
    WALKING = "walking"
    STANDING = "standing"
    EMPTY = "empty"
    OTHER = "other"
    NO_FORCE = "no force"

    @property
    def shown(self) -> str:
        """Completes "The recording shows ..."."""
        return {
            Gait.EMPTY: "an empty plate",
            Gait.OTHER: "movement with no regular steps",
            Gait.NO_FORCE: "no vertical force",
        }.get(self, self.value)


_GAITS = (Gait.RUNNING, Gait.WALKING)


def detect_gait(recording: Recording, start_s: float | None = None, end_s: float | None = None) -> Gait:
    """The gait of a recording, or of a range of it; without any, whether someone stands there.

    People walk to warm up and between runs, so a run counts ahead of a longer walk. A long recording is judged from
    20 pieces of a minute, spread evenly. Each piece is judged once.
    """
    if not (seconds := _seconds(recording, start_s, end_s)):
        return Gait.NO_FORCE
    running_s, walking_s = seconds[Gait.RUNNING], seconds[Gait.WALKING]
    if running_s or walking_s:
        is_a_run = running_s >= min(walking_s, max(_BOUT_S, _LEAST_RUN_SHARE * (running_s + walking_s)))
        return Gait.RUNNING if is_a_run else Gait.WALKING
    return next((gait for gait in (Gait.OTHER, Gait.STANDING) if seconds[gait]), Gait.EMPTY)


def holds(recording: Recording, gait: Gait, start_s: float | None = None, end_s: float | None = None) -> bool:
    """Whether there is enough of this gait to judge, even beside more of the other."""
    return detect_gait(recording, start_s, end_s) == gait or _seconds(recording, start_s, end_s).get(gait, 0) >= _BOUT_S


def _seconds(recording: Recording, start_s: float | None, end_s: float | None) -> dict[Gait, float]:
    if not (forces := force_channels(recording)):
        return {}
    channels = [channel.between(start_s, end_s) for channel in forces]
    first, last = channels[0].start_s, channels[0].end_s
    count = int(min(np.ceil((last - first) / _PIECE_S), _MOST_PIECES))
    if count == _MOST_PIECES:
        always_compile()
    seconds = dict.fromkeys(Gait, 0.0)
    # Pieces that overlap see the same seconds twice.
    weight = min((last - first) / (count * _PIECE_S), 1) if count > 1 else 1
    for piece_s in np.linspace(first, max(last - _PIECE_S, first), count):
        pieces = [channel.between(piece_s, piece_s + _PIECE_S) for channel in channels]
        if all(len(piece) for piece in pieces):
            for gait, duration_s in _time_in_each(*pieces).items():
                seconds[gait] += weight * duration_s
    return seconds


@by_samples
def _time_in_each(*channels: Channel) -> dict[Gait, float]:
    force = summed(channels)
    smooth = lowpass(force, 30)
    if not len(known := smooth[~np.isnan(smooth)]):
        return {}
    known = known.clip(-1e9, 1e9)
    (low, middle, high), lasts_s = np.percentile(known, [1, 50, 99]), len(known) / force.rate_hz
    if np.ptp(known) < 2 * _LIGHTEST_N and (max(middle, high - low) < _LIGHTEST_N or _only_offsets(channels)):
        return {Gait.EMPTY: lasts_s}
    is_still = (
        middle >= _LIGHTEST_N and np.median(np.abs(known - middle)) < 0.02 * middle and known.max() < 1.3 * middle
    )
    rest = {Gait.STANDING if is_still else Gait.OTHER: lasts_s}
    if force.rate_hz < RATES_HZ[0]:
        return rest
    for signal, feet in _as_feet(channels, force, smooth):
        feet = np.column_stack([with_bridges(foot, _BRIDGED_S * force.rate_hz) for foot in feet.T])
        # The classifier knows no scale, but expects about an adult's.
        feet = feet * (_ADULT_N / max(abs(known_mean(feet.sum(axis=1), 0)), 1))
        settings = ActivitySettings(signal=signal, shift_s=0.5, fewest_strides=2 if signal == "sum" else 3)
        classifier = LiveClassifier(force.rate_hz, feet.shape[1], None, settings)
        bouts = classifier.feed(feet) + classifier.finish()
        found = {gait: sum(end - start for start, end, name in bouts if name == gait) for gait in _GAITS}
        if any(found.values()):
            return rest | found
    return rest | (_in_passes(smooth - low, force.rate_hz) if abs(low) < 0.3 * (high - low) else {})


def _only_offsets(channels: Sequence[Channel]) -> bool:
    """The offsets of idle plates can add up to a weight. Someone who stands on two plates sways between them."""
    levels = [level for each in channels if len(level := (own := lowpass(each, 2))[~np.isnan(own)])]
    return sum(level.mean() > LOADED_N for level in levels) > 1 and all(
        level.mean() < _ADULT_N / 3 and np.ptp(np.percentile(level, [10, 90])) < _LEAST_SWAY_N for level in levels
    )


def _as_feet(channels: Sequence[Channel], force: Channel, smooth: Floats) -> Iterator[tuple[str, Floats]]:
    """The ways to read the force, a column a foot, until one shows a gait. Two feet that share a belt show none."""
    feet = [
        summed(own).aligned(force) for side in ("left", "right") if (own := [x for x in channels if x.side == side])
    ]
    if feet:
        yield "foot", np.column_stack([foot.values for foot in feet])
    if force.side is not None or (len(feet) == 2 and _load_together(*feet)):
        return
    # A plate's offset lifts every flight, where a fast walk has only a few troughs that are as flat.
    flies, _, levels = airborne(
        smooth, find_contacts(smooth - rough_floor(smooth, force.rate_hz), force.rate_hz, 0.05), force.rate_hz
    )
    total = force.values - (np.median(levels[flies]) if 2 * flies.sum() > len(flies) else 0)
    yield "sum", total[:, None]
    if not feet:
        yield "foot", total[:, None]
    coarse = total[:: (every := max(int(force.rate_hz / 100), 1))]
    weight_n = max(known_mean(coarse, 0), _LIGHTEST_N)
    if (wave := limp_wave(np.nan_to_num(coarse, nan=weight_n), force.rate_hz / every, weight_n)).any():
        yield "sum", (total - sample_at(wave, np.arange(len(total)) / every))[:, None]


def _load_together(left: Channel, right: Channel) -> bool:
    """As they do in hopping, or in rising from a chair, and never in steps."""
    first, second = (np.nan_to_num(foot.values - known_mean(foot.values, 0)) for foot in (left, right))
    lighter, heavier = (pick(left.values, right.values) for pick in (np.minimum, np.maximum))
    correlated = first @ second > 0.6 * np.linalg.norm(first) * np.linalg.norm(second)
    return bool(correlated or np.nansum(lighter) > 0.6 * np.nansum(heavier))


def _in_passes(force: Floats, rate_hz: float) -> dict[Gait, float]:
    """Overground, a few footfalls cross a plate that is otherwise empty, which is too few for the classifier.

    A runner's are brief. A walker's may merge into one load, which starts and ends briskly and holds no leap.
    """
    contacts, edge = find_contacts(force, rate_hz, 0.05), round(0.3 * rate_hz)
    lasts_s = (contacts.stops - contacts.starts) / rate_hz
    apart_s = (contacts.starts[1:] - contacts.stops[:-1]) / rate_hz
    passes = np.cumsum(np.append(False, apart_s > _BETWEEN_PASSES_S))[: len(contacts)]
    found = dict.fromkeys(_GAITS, 0.0)
    for own in (np.flatnonzero(passes == number) for number in np.unique(passes)):
        if len(own) > _MOST_IN_A_PASS or lasts_s[own].max() > _LONGEST_PASS_S:
            continue
        if lasts_s[own].max() <= RUNNING_CONTACT_S[1]:
            found[Gait.RUNNING] += lasts_s[own] @ (contacts.whole[own] & (lasts_s[own] >= RUNNING_CONTACT_S[0]))
            continue
        for at in own[(lasts_s[own] > RUNNING_CONTACT_S[1]) & (contacts.whole[own] | (len(force) < 3 * rate_hz))]:
            load = force[contacts.starts[at] : contacts.stops[at]]
            middle, top = np.percentile(load, [50, 95])
            if min(load[:edge].max(), load[-edge:].max()) > 0.7 * middle and top < 1.75 * middle:
                found[Gait.WALKING] += lasts_s[at]
    return found
