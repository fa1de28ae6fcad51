"""Alembic runs this file, with the connection that `migrate` gives it."""

from typing import Any, Literal

from alembic import context

from gaitcore.workspace.migrations import all_tables
from gaitcore.workspace.tables.base import UtcDateTime


def _render(kind: str, item: Any, _context: Any) -> str | Literal[False]:
    """A migration must not import today's types, which may change."""
    return "sa.DateTime()" if kind == "type" and isinstance(item, UtcDateTime) else False


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=all_tables(),
    render_as_batch=True,
    render_item=_render,
)
with context.begin_transaction():
    context.run_migrations()
