"""The library version, which every result carries."""

__version__ = "0.3.0"
