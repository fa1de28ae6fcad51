"""A module for each format. It binds `FORMAT` for a binary one, or `DIALECT` for a kind of text."""
