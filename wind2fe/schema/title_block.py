"""The [report] table."""

from typing import Annotated

from pydantic import BeforeValidator

from wind2fe.schema.spec import Spec


def _text(value: object) -> object:
    """A job number or a date may lack its quotes."""
    return value if isinstance(value, list | dict) else str(value)


Text = Annotated[str, BeforeValidator(_text, json_schema_input_type=str | int)]


class TitleBlock(Spec):
    """What is left out is a blank in the report, to fill in by hand."""

    job: Text = ""
    prepared: Text = ""
    checked: Text = ""
    date: Text = ""
