"""Standing, walking and running from a day of insole force, and the day's load (Humphreys and colleagues)."""

from gaitcore.activity.analysis import analyse_activity
from gaitcore.activity.labels import Bout, LabelEdits
from gaitcore.activity.live import LiveClassifier
from gaitcore.activity.result import ActivityResult
from gaitcore.activity.settings import ActivitySettings

__all__ = ["ActivityResult", "ActivitySettings", "Bout", "LabelEdits", "LiveClassifier", "analyse_activity"]
