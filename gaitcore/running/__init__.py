"""Running: split vertical force into legs (Halabi and colleagues), measure each step and compare the legs."""

from gaitcore.running.analysis import analyse_running
from gaitcore.running.settings import RunningSettings

__all__ = ["RunningSettings", "analyse_running"]
