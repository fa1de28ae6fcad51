"""The settings of a comparison between legs, whatever the gait."""

from dataclasses import dataclass

from gaitcore.errors import InvalidValueError
from gaitcore.settings import Settings, setting
from gaitcore.symmetry.indices import INDICES


@dataclass(frozen=True)
class ComparisonSettings(Settings):
    index: str = setting(
        "robinson",
        "Index",
        "How a difference is expressed. Flags are the same in all five.",
        choices={key: index.label for key, index in INDICES.items()},
    )
    start_s: float | None = setting(None, "From", "Leave out steps before this time.", unit="s", low=0)
    end_s: float | None = setting(None, "To", "Leave out steps after this time.", unit="s", low=0)
    resamples: int = setting(
        2000,
        "Resamples",
        "Bootstrap resamples behind each confidence interval.",
        low=200,
        high=20000,
        step=500,
        advanced=True,
    )
    seed: int = setting(
        0, "Seed", "The same seed gives the same confidence intervals.", low=0, high=2**31, advanced=True
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start_s is not None and self.end_s is not None and self.end_s <= self.start_s:
            raise InvalidValueError(
                f"The time range ends at {self.end_s:g} s, but must end after it starts ({self.start_s:g} s)."
            )


@dataclass(frozen=True)
class StagedSettings(ComparisonSettings):
    """For a continuous recording, whose pace may change."""

    stages: bool = setting(True, "Find stages", "Judge each steady pace by itself.", advanced=True)
    sensors: str = setting(
        "auto",
        "Measured with",
        "Two insoles differ in gain, which is corrected or allowed for. Plates are never rescaled.",
        choices={
            "auto": "Detect automatically",
            "plates": "Plates or belts",
            "feet": "A sensor on each foot",
            "calibrated": "A calibrated sensor on each foot",
        },
    )
    one_clock: bool = setting(
        False, "The feet share one clock", "Step time and double support in insoles then count too.", advanced=True
    )
