"""Walking: split one plate into two feet (Kimura and colleagues), measure each step and compare the legs."""

from gaitcore.walking.analysis import analyse_walking
from gaitcore.walking.result import WalkingResult
from gaitcore.walking.settings import WalkingSettings
from gaitcore.walking.split import split_force

__all__ = ["WalkingResult", "WalkingSettings", "analyse_walking", "split_force"]
