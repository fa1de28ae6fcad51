"""The database's tables, a module a subject. A change here needs a migration; a test compares the two."""
