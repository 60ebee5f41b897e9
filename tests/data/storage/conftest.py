import os
import uuid

import pytest
from sqlalchemy import make_url

from seirlab.data.storage.database import connect
from seirlab.data.storage.store import Store


@pytest.fixture(params=["sqlite", "mysql", "postgresql"])
def address(request, tmp_path):
    """A new, empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'test.db'}"
    servers = os.environ.get("SEIRLAB_TEST_DATABASES", "").split()
    server = next((url for url in servers if url.startswith(request.param)), None)
    if server is None:
        pytest.skip("run under scripts/with_databases.sh to test on this server")
    name = f"test_{uuid.uuid4().hex}"
    with connect(server).connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
    return make_url(server).set(database=name).render_as_string(hide_password=False)


@pytest.fixture
def store(address):
    return Store(address)
