"""The people of a hosted copy, and their ways in.

A function that takes a `Workspace` checks its user's rights. One that takes the `Store` is for someone who is not
signed in, and checks a password or a secret instead, or is for whoever runs the server.
"""
