"""Standing, walking and running from a day of insole force, and the day's load (Humphreys and colleagues)."""

from gaitcore.activity.analysis import analyse_activity
from gaitcore.activity.labels import LabelEdits
from gaitcore.activity.live import LiveClassifier
from gaitcore.activity.settings import ActivitySettings

__all__ = ["ActivitySettings", "LabelEdits", "LiveClassifier", "analyse_activity"]
