"""Walking: split one plate into two feet (Kimura and colleagues), measure each step and compare the legs."""

from gaitcore.walking.analysis import analyse_walking
from gaitcore.walking.settings import WalkingSettings

__all__ = ["WalkingSettings", "analyse_walking"]
