"""Controls in the header of every analysis page.

A module binds `ACTION` to an object with `layout(page, stored)`, which gives the control, and
`register(page)`, which adds its callbacks once for each page.
"""
