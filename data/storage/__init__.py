"""Saved datasets and scenarios, in SQLite, MySQL or MariaDB, or PostgreSQL."""
