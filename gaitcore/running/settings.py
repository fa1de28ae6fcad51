"""The running method's settings."""

from dataclasses import dataclass

from gaitcore.settings import setting
from gaitcore.steps.settings import cutoff_setting, threshold_setting
from gaitcore.symmetry.settings import StagedSettings


@dataclass(frozen=True)
class RunningSettings(StagedSettings):
    """How running force is split into legs, measured and compared.

    Examples
    --------
    >>> RunningSettings(cutoff_hz=30, start_s=10, end_s=40).cutoff_hz
    30.0
    """

    cutoff_hz: float = cutoff_setting()
    threshold_n: float = threshold_setting()
    split_threshold_pct: float = setting(
        5.0,
        "Split threshold",
        "Share of the smallest peak that marks the flights, in whose middle the signal is cut.",
        unit="%",
        low=1,
        high=30,
        advanced=True,
    )
    loading_rule: str = setting(
        "auto",
        "Loading rate up to",
        "Fix it to compare people, since the rules give different rates.",
        choices={
            "auto": "The impact peak, if most steps have one",
            "impact": "The impact peak",
            "rise": "The end of the steepest rise",
            "stance": "13 % of stance",
        },
        advanced=True,
    )
    labelling: str = setting(
        "best_path",
        "Assign steps to legs by",
        "Strict alternation swaps every later leg after one lost step.",
        choices={"best_path": "Timing, place and shape", "halabi": "Halabi: strict alternation"},
        advanced=True,
    )
    remove_drift: bool = setting(True, "Remove drift", "Take the force in mid-flight as the zero.", advanced=True)
