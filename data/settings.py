"""The `SEIRLAB_*` environment variables."""

import ssl
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from platformdirs import user_data_path
from pydantic import Field, FilePath, IPvAnyNetwork, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from seirlab.models.support.errors import InputError
from seirlab.models.support.validation import in_words


class Settings(BaseSettings):
    """The server's settings. Each field is read from `SEIRLAB_` plus its name in capitals."""

    model_config = SettingsConfigDict(env_prefix="SEIRLAB_", env_ignore_empty=True)

    home: Path = user_data_path("seirlab", appauthor=False)
    database_url: str | None = Field(default=None, repr=False)  # SQLite in `home` if not given
    host: str = "127.0.0.1"
    port: int = Field(default=8050, ge=1, le=65535)
    workers: int = Field(default=2, ge=1, le=256)  # gunicorn's processes
    url_prefix: str = Field(default="", pattern=r"^(/[\w~-][\w.~-]*)*/?$")
    # Access
    password: SecretStr | None = Field(default=None, min_length=8)
    user_header: str | None = Field(default=None, pattern=r"^[A-Za-z][A-Za-z0-9-]*$")
    trusted_proxies: Annotated[tuple[IPvAnyNetwork, ...], NoDecode] = ()
    host_names: Annotated[tuple[str, ...], NoDecode] = ()  # any, if none is given
    read_only: bool = False
    # Jobs
    broker_url: str | None = Field(default=None, repr=False, pattern=r"^rediss?://")
    broker_ca_file: FilePath | None = None  # trusted besides the system's authorities
    jobs: int = Field(default=2, ge=1, le=256)  # running at once, here or on each job worker
    queue: int = Field(default=12, ge=1, le=10_000)  # running and waiting, in all
    job_seconds: int = Field(default=900, ge=1, le=86_400)

    @field_validator("trusted_proxies", "host_names", mode="before")
    @classmethod
    def _split(cls, value: Any) -> Any:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("url_prefix")
    @classmethod
    def _without_last_slash(cls, value: str) -> str:
        return value.rstrip("/")

    @property
    def broker(self) -> str | None:
        """The broker's address, made to verify TLS unless it says otherwise: Celery would not."""
        if not self.broker_url or not self.broker_url.startswith("rediss://"):
            return self.broker_url
        address = urlsplit(self.broker_url)
        options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(address.query))
        # Celery's manual writes CERT_REQUIRED, which Redis's own client refuses.
        options["ssl_cert_reqs"] = options["ssl_cert_reqs"].lower().removeprefix("cert_")
        if options["ssl_cert_reqs"] != "none":
            options.setdefault("ssl_check_hostname", "true")
        if self.broker_ca_file:
            options["ssl_ca_certs"] = str(self.broker_ca_file)
        return address._replace(query=urlencode(options)).geturl()

    @property
    def has_sign_in(self) -> bool:
        return bool(self.password or self.user_header)


def load_settings() -> Settings:
    """Read the environment, raising `InputError` that names any faulty variable."""
    try:
        settings = Settings()
    except ValidationError as error:
        named = ((each, f"SEIRLAB_{str(each['loc'][0]).upper()}") for each in error.errors())
        raise InputError(" ".join(in_words(*each, secret=True) for each in named)) from None
    if settings.user_header and not settings.trusted_proxies:
        raise InputError(
            "SEIRLAB_USER_HEADER needs SEIRLAB_TRUSTED_PROXIES, the proxy's address: anyone else "
            "could send that header too."
        )
    if settings.broker_ca_file:
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(settings.broker_ca_file)
        except OSError:
            raise InputError(
                "SEIRLAB_BROKER_CA_FILE must be a readable file of certificates in PEM format."
            ) from None
        if (settings.broker_url or "").startswith("redis://"):
            raise InputError(
                "SEIRLAB_BROKER_CA_FILE has no effect unless SEIRLAB_BROKER_URL starts with "
                "rediss://. With redis://, nothing is encrypted."
            )
    return settings
