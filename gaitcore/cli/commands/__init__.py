"""A module a subcommand."""
