"""Overground trials."""
