"""Runs the migrations on the connection, and in the transaction, that examwright hands over."""

from alembic import context

from examwright.store.models.base import Base

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Base.metadata,  # for its way of naming constraints
    transactional_ddl=True,
)
context.run_migrations()
