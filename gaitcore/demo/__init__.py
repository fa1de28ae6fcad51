"""Synthetic recordings with known answers, for the demo team and for tests.

A module here that binds `STORIES` adds its athletes to the demo team.
"""

from gaitcore.demo._story import Story
from gaitcore.discovery import declared

__all__ = ["Story", "stories"]


def stories() -> list[Story]:
    return [story for found in declared(__name__, "STORIES") for story in found]
