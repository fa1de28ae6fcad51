"""What a user can tell a reader, where the file does not say."""

from dataclasses import dataclass

from gaitcore.settings import Settings, setting


@dataclass(frozen=True)
class ReadOptions(Settings):
    rate_hz: float | None = setting(
        None,
        "Sampling rate",
        "Replaces the file's own, if it has one.",
        unit="Hz",
        low=1,
        high=100_000,
        flag="--rate",
    )
