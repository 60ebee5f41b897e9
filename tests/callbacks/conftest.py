import pytest


@pytest.fixture
def site(monkeypatch, tmp_path):
    """Builds a web worker with these settings. Those of one test share a database."""
    from seirlab.callbacks.dashboard import create_app

    def build(**settings):
        for name, value in {"home": tmp_path, **settings}.items():
            monkeypatch.setenv(f"SEIRLAB_{name.upper()}", str(value))
        return create_app().server.test_client()

    return build
