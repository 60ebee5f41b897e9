"""Alembic's entry point. `database.py` hands it an open connection."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"], version_table="seirlab_schema"
)
with context.begin_transaction():
    context.run_migrations()
