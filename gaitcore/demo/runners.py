"""The runners of the demo team."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from gaitcore.demo._story import Story
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.recording import Recording

_SERIES = "24 h run"


def _session(
    runner: Runner, name: str, start: datetime, seed: int, duration_s: float = 20, scatter: float = 1
) -> Recording:
    """Nobody runs the same way twice, so each session has a small offset of its own."""
    offsets = scatter * np.random.default_rng([seed, 1]).normal(size=5)
    today = replace(
        runner,
        mass_kg=round(runner.mass_kg + 0.3 * offsets[0], 1),
        cadence_spm=runner.cadence_spm * (1 + 0.004 * offsets[1]),
        contact_s=runner.contact_s * (1 + 0.005 * offsets[2]),
        force_asymmetry_pct=runner.force_asymmetry_pct + 0.5 * offsets[3],
        contact_asymmetry_pct=runner.contact_asymmetry_pct + 0.3 * offsets[4],
    )
    return replace(synthetic_run(today, duration_s, rate_hz=300, seed=seed).recording, name=name, start=start)


def _even(now: datetime) -> Iterator[Recording]:
    runner = Runner(mass_kg=61, cadence_spm=176, contact_s=0.235, impact=0, force_asymmetry_pct=0.6)
    for days in (37, 30, 23, 16, 9):
        yield _session(runner, "Steady run", now - timedelta(days=days), seed=100 + days)
    yield _session(runner, "Five-minute run", now - timedelta(days=2), seed=102, duration_s=300)


def _uneven(now: datetime) -> Iterator[Recording]:
    runner = Runner(mass_kg=76, force_asymmetry_pct=9, contact_asymmetry_pct=-3)
    yield _session(runner, "Steady run", now - timedelta(days=8), seed=208)
    yield _session(runner, "Steady run", now - timedelta(days=1), seed=201, duration_s=30)


def _returning(now: datetime) -> Iterator[Recording]:
    """Even before the left ankle is hurt; afterwards the right leg takes more, and less so each week."""
    story: list[tuple[int, float, float]] = [(days, 0.8, 68) for days in (110, 103, 96, 89, 82)]
    story += [(38, 14, 69.8), (31, 11.5, 69.5), (24, 9.5, 69.2), (17, 8, 68.8), (10, 6.3, 68.5), (3, 4.8, 68.3)]
    for days, asymmetry_pct, mass_kg in story:
        runner = Runner(mass_kg, 3.0, 170, force_asymmetry_pct=asymmetry_pct, contact_asymmetry_pct=-asymmetry_pct / 5)
        yield _session(runner, "Weekly check", now - timedelta(days=days), seed=300 + days)


def _drifting(now: datetime) -> Iterator[Recording]:
    """Over a day of running, step rate rises by about 5 % and peak force falls, and one leg takes over."""
    for hour in range(0, 25, 2):
        tired = hour / 24
        runner = Runner(72, 2.8, 164 * (1 + 0.049 * tired), 0.27, force_asymmetry_pct=-0.5 - 4.5 * tired)
        start = now - timedelta(days=5) + timedelta(hours=hour)
        yield _session(runner, f"{_SERIES}, hour {hour}", start, seed=400 + hour, scatter=0.5)


STORIES = (
    Story("Demo: even runner", _even, 1.68, "Track"),
    Story("Demo: uneven runner", _uneven, 1.82, "Track"),
    Story(
        "Demo: returning from injury",
        _returning,
        1.75,
        "Track",
        notes=(
            (75, "Sprained the left ankle on a trail.", True),
            (40, "Back to easy running.", True),
            (12, "Still careful on bends. Ask about it before adding speed work.", False),
        ),
        injury=("left", 75),
        baseline=(110, 82),
    ),
    Story("Demo: 24-hour runner", _drifting, 1.78, "Ultra", series=_SERIES),
)
