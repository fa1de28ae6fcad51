"""What users store: teams, athletes, recordings, their edits and cached results.

Every function here takes a `Workspace`, which is one user's view of the store, and checks rights through it.
"""

from gaitcore.workspace.access import Access, Role
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.store import Store

__all__ = ["Access", "Role", "Store", "Workspace"]
