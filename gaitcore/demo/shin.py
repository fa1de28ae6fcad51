"""Synthetic accelerometers on the shins of a synthetic runner or walker, as a sum of bumps in each stride."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from gaitcore.demo import Story
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.recording import Channel, Conditions, Floats, Quantity, Recording, Side

IMPACT_DELAY_S = 0.028


@dataclass(frozen=True)
class Sensor:
    """`shock_g` is the impact spike and `dip_g` the MP event. The asymmetry is a Robinson index, right positive.

    `range_g` is where the sensor clips. One that is `upside_down` reads -1 g while the athlete stands.
    """

    shock_g: float = 7.5
    dip_g: float = 2.5
    shock_asymmetry_pct: float = 0.0
    range_g: float = 16.0
    upside_down: bool = False
    noise_g: float = 0.03


@dataclass(frozen=True, eq=False)
class SyntheticShins:
    """The sensors, the treadmill's force on the same clock, and each step's true times, `peak_n` and `ipa_g`."""

    recording: Recording
    force: Recording
    steps: pd.DataFrame

    @property
    def with_force(self) -> Recording:
        return replace(self.recording, channels=(*self.recording.channels, self.force.main_channel))


def synthetic_shins(
    runner: Runner = Runner(),
    sensor: Sensor = Sensor(),
    sides: Sequence[Side] = ("right",),
    duration_s: float = 30.0,
    rate_hz: float = 500.0,
    seed: int = 0,
) -> SyntheticShins:
    """Three axes for each shin, of which x lies along it."""
    run, rng = synthetic_run(runner, duration_s, rate_hz, seed), np.random.default_rng(seed + 1)
    size = 1 + np.where(run.steps["side"] == "right", 1, -1) * sensor.shock_asymmetry_pct / 200
    size = size * (1 + 0.06 * runner.scatter * rng.normal(size=len(size)))
    steps = run.steps.assign(ipa_g=sensor.shock_g * size)
    time_s, channels = run.recording.main_channel.time_s, []
    for side in sides:
        own = steps[steps["side"] == side]
        along = _running(time_s, own, sensor.dip_g, 120 / runner.cadence_spm)
        across = (0.25 * np.roll(along - 1, round(0.05 * rate_hz)), 0.3 - 0.15 * (along - 1))
        for axis, values in zip("xyz", (-along if sensor.upside_down else along, *across), strict=True):
            read = (values + rng.normal(0, sensor.noise_g, len(time_s))).clip(-sensor.range_g, sensor.range_g)
            channels.append(Channel(f"{side}_acc_{axis}_g", read, rate_hz, Quantity.ACCELERATION, axis=axis, side=side))
    conditions = replace(run.recording.conditions, device="Synthetic shin sensor")
    recording = Recording(tuple(channels), "Synthetic shins", "synthetic", conditions=conditions)
    return SyntheticShins(recording, run.recording, steps[steps["side"].isin(sides)].reset_index(drop=True))


def _bump(since_s: Floats, at_s: Floats | float, width_s: Floats | float) -> Floats:
    return np.exp(-0.5 * np.minimum(((since_s - at_s) / width_s) ** 2, 100))


def _running(time_s: Floats, steps: pd.DataFrame, dip_g: float, stride_s: float) -> Floats:
    """A stride runs from late swing to late swing, where only the level that they all share is left."""
    contact_s = steps["contact_s"].to_numpy()
    at = (np.searchsorted(contact_s, time_s + 0.2 * stride_s, side="right") - 1).clip(0)
    since_s, stance_s = time_s - contact_s[at], (steps["toe_off_s"].to_numpy() - contact_s)[at]
    level = 1.3
    return (
        level
        + 1.2 * _bump(since_s, -0.075, 0.02)
        - 1.2 * _bump(since_s, -0.004, 0.011)
        + (steps["ipa_g"].to_numpy()[at] - level) * _bump(since_s, IMPACT_DELAY_S, 0.009)
        - (dip_g + level) * _bump(since_s, 0.07, 0.009)
        + 1.7 * _bump(since_s, 0.68 * stance_s, 0.16 * stance_s)
        + 0.9 * _bump(since_s, 1.4 * stance_s, 0.035)
        - 2.3 * _bump(since_s, 0.66 * stride_s, 0.04)
    )


def synthetic_walking_shin(duration_s: float = 20.0, rate_hz: float = 500.0, stride_s: float = 1.05) -> Recording:
    """The right shin's axial acceleration. The heel strikes at half a stride, and at every stride after that."""
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    since_s = (time_s - 0.25 * stride_s) % stride_s - 0.25 * stride_s
    values = (
        1
        + 0.7 * _bump(since_s, -0.09, 0.018)
        - 0.7 * _bump(since_s, -0.01, 0.015)
        + 1.6 * _bump(since_s, IMPACT_DELAY_S, 0.01)
        - 0.7 * _bump(since_s, 0.07, 0.01)
        + 0.7 * _bump(since_s, 0.56 * stride_s, 0.05)
        - 0.85 * (_bump(since_s, 0.75 * stride_s, 0.06) + _bump(since_s, -0.25 * stride_s, 0.06))
    )
    channel = Channel("right_acc_x_g", values, rate_hz, Quantity.ACCELERATION, axis="x", side="right")
    return Recording((channel,), "Synthetic walking shin", "synthetic", conditions=Conditions(mass_kg=80))


def _sessions(now: datetime) -> Iterator[Recording]:
    runner, sensor = Runner(mass_kg=68, contact_s=0.22), Sensor(shock_asymmetry_pct=14)
    on_plate = synthetic_shins(runner, sensor, ("left", "right"), seed=11).with_force
    yield replace(on_plate, name="Treadmill, with measured force", start=now - timedelta(days=3))
    outdoors = synthetic_shins(runner, sensor, ("left", "right"), duration_s=60, seed=12).recording
    yield replace(outdoors, name="Track, two shins", start=now - timedelta(days=2))


def synthetic_training(runner: Runner, sensor: Sensor, runs_s: Sequence[float], seed: int = 0) -> Recording:
    """Two shins at 100 Hz: standing, a walk, and runs of these lengths with a rest after each."""
    stand, walk = np.ones(1000), synthetic_walking_shin(31.5, 100).main_channel.values
    runs = [
        synthetic_shins(runner, sensor, ("left", "right"), s, 100, 10 * seed + at).recording
        for at, s in enumerate(runs_s)
    ]
    channels = []
    for at, shift in ((0, 52), (3, 0)):
        parts = [stand, np.roll(walk, shift), *(part for run in runs for part in (run.channels[at].values, stand))]
        channels.append(runs[0].channels[at].with_values(np.concatenate(parts).astype(np.float32)))
    return replace(runs[0], channels=tuple(channels), conditions=replace(runs[0].conditions, speed_m_s=None))


def _week(runner: Runner, days: Sequence[tuple[int, int, float]]) -> Callable[[datetime], Iterator[Recording]]:
    """Each of `days` is how long ago it was, its number of two-minute runs, and the asymmetry of tibial shock.

    A treadmill test at three speeds comes first.
    """

    def sessions(now: datetime) -> Iterator[Recording]:
        for at, (speed_m_s, contact, dip_g) in enumerate(((2.8, 1.12, 1.5), (3.5, 1.0, 2.5), (4.2, 0.9, 4.0))):
            cadence_spm, seed = runner.cadence_spm + runner.mass_kg / 8 * (speed_m_s - 3.5), round(runner.mass_kg) + at
            paced = replace(runner, speed_m_s=speed_m_s, contact_s=contact * runner.contact_s, cadence_spm=cadence_spm)
            sensor = Sensor(4 + 1.5 * dip_g, dip_g)
            on_plate = synthetic_shins(paced, sensor, ("left", "right"), 20, 250, seed).with_force
            start = now - timedelta(days=20, minutes=30 - 10 * at)
            yield replace(on_plate, name="Treadmill, with measured force", start=start)
        for ago, runs, asymmetry_pct in days:
            made = synthetic_training(runner, Sensor(shock_asymmetry_pct=asymmetry_pct), [120] * runs, ago)
            yield replace(made, name="Intervals, two shins", start=now - timedelta(days=ago, hours=3))

    return sessions


STORIES = (
    Story("Demo: shin sensors", _sessions, 1.74, group="Track"),
    Story(
        "Demo: week in shins",
        _week(
            Runner(mass_kg=58, contact_s=0.23), [(6, 2, 4), (5, 3, 6), (3, 2, 3), (2, 3, 12), (1, 2, 20), (0, 2, 30)]
        ),
        1.66,
        group="Track",
    ),
    Story(
        "Demo: steady in shins",
        _week(Runner(mass_kg=74, contact_s=0.21), [(6, 3, -9), (4, 4, -5), (3, 3, -11), (1, 4, -7), (0, 4, -8)]),
        1.82,
        group="Track",
    ),
)
