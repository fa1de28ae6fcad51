"""Tell two foot sensors' gains and clocks from the gait that they measure.

In single support one leg carries the whole body, so its mean force is the same on both sides, in a limp too. What
differs there is the sensors' gain, or weight that goes through an aid.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from gaitcore.notices import Notice, Statement, notice, statement
from gaitcore.recording import FORCES, Channel, Floats, Quantity, Recording
from gaitcore.signals.forces import floor_cop, foot_forces, force_channels
from gaitcore.signals.smoothing import local_median
from gaitcore.signals.windows import sample_at
from gaitcore.steps.belts import channels_by_foot
from gaitcore.steps.contacts import LONGEST_CONTACT_S, RUNNING_CONTACT_S
from gaitcore.steps.settings import CUTOFF_HZ, WALKING_THRESHOLD_N
from gaitcore.steps.stances import Stances, find_stances
from gaitcore.steps.table import CLOCK_MEASURES, FORCE_MEASURES
from gaitcore.steps.zeroing import middles, swing_baseline

GAIN_SPREAD_PCT = 6.0
"""The insoles of 33 healthy walkers differed by this much, RMS."""
MOST_GAIN_RATIO = 1.25
"""About four times that."""
_LEAST_LAG_S = 0.035
"""Half the difference between the two double supports. In people with Parkinson's disease it is 0.012 s RMS."""
_TAKING_TURNS = -0.15
"""The feet's forces correlate below this. Those of a runner who keeps to one belt, or straddles two, do not."""
_FEWEST_STRIDES, _FOLLOWED_STRIDES = 5, 21
_WALKING_PEAK_N, _COARSE_HZ = 800.0, 100.0
_PLATE_WORDS = re.compile(r"plate|platform|belt|treadmill|gaitway|(?<![a-z])fp\d|ground_force", re.IGNORECASE)
_SOLE_WORDS = re.compile(r"sole|loadsol|pedar|moticon", re.IGNORECASE)


def device_kind(recording: Recording, sensors: str = "auto") -> str:
    """The setting `sensors`, or for "auto" what the file shows: "plates", "feet", or "assumed" to be feet."""
    if foot_forces(recording) is None:
        return "plates"
    if sensors != "auto":
        return sensors
    names = " ".join(f"{each.name} {each.source or ''}" for each in force_channels(recording))
    names += f" {recording.format} {recording.conditions.device or ''}"
    if _SOLE_WORDS.search(names):
        return "feet"
    has_shear = recording.select(Quantity.AP_FORCE) or recording.select(Quantity.ML_FORCE)
    return "plates" if has_shear or _PLATE_WORDS.search(names) or floor_cop(recording)[0] is not None else "assumed"


@dataclass(frozen=True, eq=False)
class SensorMatch:
    """The right sensor's gain over the left's at each of `time_s`, and how late the right one's clock is."""

    time_s: Floats
    ratio: Floats
    lag_s: float
    in_single_support: bool = True


def match_sensors(recording: Recording) -> SensorMatch | None:
    """From the walking in a recording with a channel for each foot. None if there is too little."""
    if (feet := foot_forces(recording)) is None:
        return None
    # Each foot is first brought to one size, so that even a sensor in another unit shows its steps.
    sizes = [_range_n(foot) / _WALKING_PEAK_N for foot in feet]
    if not min(sizes) > 0:
        return None
    stances = [_walking_stances(foot, size) for foot, size in zip(feet, sizes, strict=True)]
    if min(map(len, stances)) < _FEWEST_STRIDES:
        return None
    rate_hz, (left, right) = stances[0].raw.rate_hz, stances
    lag = (_double_support(right, left) - _double_support(left, right)) / 2
    lag = lag if abs(lag) > _LEAST_LAG_S * rate_hz else 0.0
    levels = [_single_support(left, right, lag), _single_support(right, left, -lag)]
    if min(len(at) for at, _ in levels) < _FEWEST_STRIDES:
        return None
    at = np.sort(np.concatenate([at for at, _ in levels]))
    left_n, right_n = (size * np.interp(at, *own) for size, own in zip(sizes, levels, strict=True))
    return SensorMatch(left.seconds(at), right_n / left_n, lag / rate_hz)


def gross_mismatch(recording: Recording) -> SensorMatch | None:
    """Where no walking shows the gains: the ratio of the feet's mean forces, if it is beyond what gains explain."""
    if (feet := foot_forces(recording)) is None:
        return None
    some = np.array([foot.values[:: max(len(foot) // 50_000, 1)] for foot in feet], dtype=float)
    some = some[:, np.isfinite(some).all(axis=0)]
    if some.shape[1] < 2 or not np.ptp(some, axis=1).all() or np.corrcoef(some)[0, 1] > _TAKING_TURNS:
        return None
    left_n, right_n = some.mean(axis=1) - np.percentile(some, 20, axis=1)
    if not 0 < MOST_GAIN_RATIO * min(left_n, right_n) < max(left_n, right_n):
        return None
    return SensorMatch(np.array([feet[0].start_s]), np.array([right_n / left_n]), 0.0, in_single_support=False)


def _range_n(foot: Channel) -> float:
    some = foot.values[:: max(len(foot) // 20_000, 1)]
    return float(np.ptp(np.percentile(some, [5, 90]))) if len(some := some[np.isfinite(some)]) else 0.0


def _walking_stances(foot: Channel, size: float) -> Stances:
    every = max(int(foot.rate_hz / _COARSE_HZ), 1)
    means = foot.values[: len(foot) // every * every].reshape(-1, every).mean(axis=1)
    coarse = replace(foot, values=means / size, rate_hz=foot.rate_hz / every)
    found = find_stances(coarse, swing_baseline, CUTOFF_HZ, 2 * WALKING_THRESHOLD_N, middles)
    return found.lasting(RUNNING_CONTACT_S[1], LONGEST_CONTACT_S)


def _double_support(trailing: Stances, leading: Stances) -> float:
    """In samples, and negative if the trailing foot seems to leave before the other lands."""
    after = np.searchsorted(leading.contact, trailing.contact).clip(max=len(leading) - 1)
    overlap = (trailing.toe_off - leading.contact[after])[leading.contact[after] > trailing.contact]
    return float(np.median(overlap)) if len(overlap) else 0.0


def _single_support(own: Stances, other: Stances, lag: float) -> tuple[Floats, Floats]:
    """The middle of each stance, and the mean force on both feet there, while the other foot swings.

    The window is the middle of the other foot's usual swing, laid about mid-stance, so it needs no shared clock.
    """
    swing = other.contact[1:] - other.toe_off[:-1]
    middle = (own.contact + own.toe_off) / 2
    reach = 0.45 * np.interp(middle, other.toe_off[:-1], local_median(swing, _FOLLOWED_STRIDES))
    during = middle[:, None] + np.minimum(reach, 0.45 * (own.toe_off - own.contact))[:, None] * np.linspace(-1, 1, 25)
    level = (sample_at(own.smooth_n, during) + sample_at(other.smooth_n, during + lag).clip(0)).mean(axis=1)
    known = np.isfinite(level) & (level > 0)
    return middle[known], local_median(level[known], _FOLLOWED_STRIDES)


def clocks_differ(match: SensorMatch) -> Notice:
    said = (
        "One double support is so much longer than the other that the sensors' clocks probably differ, by about "
        "{lag_s:.2f} s. Measures that need one clock are not given."
    )
    advice = 'If they were recorded together, turn on the setting "The feet share one clock".'
    return notice("clocks.differ", said, lag_s=abs(match.lag_s), advice=advice, measures=CLOCK_MEASURES)


def with_one_clock(recording: Recording, match: SensorMatch) -> Recording:
    """With the right foot moved to where both double supports are alike, which is enough to pair the steps."""
    if not match.lag_s:
        return recording

    def moved(channel: Channel) -> Channel:
        return replace(channel, start_s=channel.start_s - match.lag_s).aligned(channel)

    right = channels_by_foot(recording)[1]
    return replace(
        recording,
        channels=tuple(moved(each) if each in right else each for each in recording.channels),
    ).noting(clocks_differ(match))


def with_one_gain(recording: Recording, match: SensorMatch) -> Recording:
    """Each foot goes halfway to the other, since nothing says which sensor is right."""
    powers = {
        each: power for foot, power in zip(channels_by_foot(recording), (0.5, -0.5), strict=True) for each in foot
    }

    def corrected(channel: Channel) -> Channel:
        if channel not in powers or channel.quantity not in FORCES:
            return channel
        return channel.with_values(
            channel.values * np.interp(channel.time_s, match.time_s, match.ratio ** powers[channel])
        )

    found, method = gain_findings(match, recording.main_channel)
    return replace(
        recording,
        channels=tuple(map(corrected, recording.channels)),
        methods=(*recording.methods, method),
        unfiltered=recording.unfiltered or recording,
    ).noting(found)


def gain_findings(match: SensorMatch, main: Channel) -> tuple[Notice, Statement]:
    """What to say of the gains over the time of `main`. The notice withholds force if they are too far apart."""
    ratios = np.interp(np.linspace(main.start_s, main.end_s, 200), match.time_s, match.ratio)
    usual, names = float(np.median(ratios)), ("left", "right") if main.side else ("A", "B")
    values = {"higher": names[usual > 1], "more_pct": 100 * (max(usual, 1 / usual) - 1), "ratio": usual}
    when = "in single support" if match.in_single_support else "over whole strides"
    reads = when.capitalize() + " the {higher} sensor reads {more_pct:.0f} % more than the other"
    if (worst := np.percentile(np.abs(np.log(ratios)), 75)) > np.log(MOST_GAIN_RATIO):
        values["more_pct"] = 100 * float(np.expm1(worst))
        other = "weight went through an aid" if match.in_single_support else "the limp is severe"
        said = f", which is more than sensors usually differ by. Either a sensor is faulty, or {other}."
        advice = (
            'To judge force as measured, name the Aid in the recording\'s details, or set "Measured with" to '
            "calibrated sensors."
        )
        found = Notice("gain.too_uneven", reads + said, values, measures=FORCE_MEASURES, advice=advice)
    else:
        said = ". That was treated as a difference in sensor gain, and corrected."
        found = Notice(
            "gain.corrected", reads + said, values, advice="If an aid bore weight, name it in the recording's details."
        )
    how = f"{when}, as a running median of {_FOLLOWED_STRIDES} strides" if match.in_single_support else when
    method = statement(
        f"The two sensors' gains were matched by their mean force {how}; the right read {{ratio:.2f}} times the left.",
        ratio=usual,
    )
    return found, method
