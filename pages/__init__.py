"""A module a page, which binds `PAGE`: its layout, and callbacks that fetch, call and draw."""
