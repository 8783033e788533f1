"""The base of every group of settings."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict

from hullwise.months import Month

MonthText = Annotated[str, BeforeValidator(lambda value: str(Month.parse(str(value))))]


class Section(BaseModel):
    """Settings that refuse unknown keys. A field's docstring is its entry in the manual."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, use_attribute_docstrings=True, allow_inf_nan=False, str_strip_whitespace=True
    )
