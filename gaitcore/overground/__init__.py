"""Overground trials: pool a session's contacts, one to three a trial, into one comparison of the legs."""

from gaitcore.overground.analysis import pool_trials
from gaitcore.overground.edits import ContactEdits
from gaitcore.overground.settings import TrialSettings

__all__ = ["ContactEdits", "TrialSettings", "pool_trials"]
