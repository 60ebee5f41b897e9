"""The `SEIRLAB_*` environment variables."""

from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from models.core.errors import InputError


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="SEIRLAB_", env_ignore_empty=True)

    home: Path = user_data_path("seirlab", appauthor=False)
    database_url: str | None = None  # SQLite in `home` if not given
    host: str = "127.0.0.1"
    port: int = Field(default=8050, ge=1, le=65535)
    workers: int = Field(default=2, ge=1, le=256)  # gunicorn's processes


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        problems = (f"SEIRLAB_{str(p['loc'][0]).upper()}: {p['msg']}" for p in error.errors())
        raise InputError("; ".join(problems)) from None
