"""Noraxon CSV, which gives each unit after a comma in the name."""

from gaitcore.readers.text.head import Dialect

DIALECT = Dialect("Noraxon", lambda head: head.find(r"^(MR\d+ CSV)"))
