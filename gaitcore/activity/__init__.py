"""Standing, walking and running from a day of insole force, and the day's load (Humphreys and colleagues)."""

from gaitcore.activity.analysis import analyse_activity
from gaitcore.steps.classifier.labels import LabelEdits
from gaitcore.steps.classifier.live import LiveClassifier
from gaitcore.steps.classifier.settings import ActivitySettings

__all__ = ["ActivitySettings", "LabelEdits", "LiveClassifier", "analyse_activity"]
