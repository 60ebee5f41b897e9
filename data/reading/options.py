"""What a user can tell the reader, and the questions that it asks instead of guessing."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from seirlab.models.observations.dataset import SeriesName
from seirlab.models.support.errors import InputError
from seirlab.models.support.value import Value

Kind = Literal["new", "cumulative"]
EVERY_COLUMN = "*"  # in a wide file: the columns of dates or of regions
NO_COLUMN = "none"


class ReadOptions(Value):
    """The user's choices on how to read a file. Whatever is not given is detected or asked."""

    region: str | None = None
    columns: Mapping[SeriesName, str] = {}
    kinds: Mapping[SeriesName, Kind] = {}
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    year: int | None = Field(default=None, ge=1600, le=2200)
    week_system: Literal["iso", "mmwr"] | None = Field(default=None, validation_alias="weeks")
    date_column: str | None = None
    region_column: str | None = None
    sheet: str | None = None
    decimal: Literal["point", "comma"] | None = None
    duplicates: Literal["sum", "first", "last"] | None = None
    encoding: str | None = None


class QuestionError(InputError):
    """The file can be read in more than one way. `option` is the field that settles it.

    For `columns` and `kinds`, `series` says which entry. No `choices` means free text.
    """

    def __init__(
        self, message: str, option: str, choices: Mapping[str, str] | None = None, series: str = ""
    ) -> None:
        super().__init__(message)
        self.option, self.choices, self.series = option, dict(choices or {}), series
        self.column = ""  # the column that a question about `kinds` concerns


class NoTableError(InputError):
    """A sheet holds no dated counts. Other sheets of the file still may."""
