"""The JSON Schema of project files, made from the classes that read them."""

import json
from collections.abc import Sequence
from typing import Any

from pydantic.json_schema import models_json_schema

from wind2fe.analysis.methods import wind_classes
from wind2fe.analysis.project import STRUCTURES, SURFACES, OutputOptions
from wind2fe.checks.fatigue_options import FatigueOptions
from wind2fe.checks.options import CheckOptions, ModeOptions
from wind2fe.schema import Spec
from wind2fe.schema.title_block import TitleBlock
from wind2fe.sweeps.rows import SweepOptions


def project_schema() -> str:
    options: dict[str, type[Spec]] = {
        "modes": ModeOptions,
        "checks": CheckOptions,
        "fatigue": FatigueOptions,
        "output": OutputOptions,
        "report": TitleBlock,
        "sweep": SweepOptions,
    }
    classes = [*STRUCTURES, *SURFACES, *wind_classes(), *options.values()]
    references, definitions = models_json_schema([(cls, "validation") for cls in classes])
    for definition in definitions["$defs"].values():
        for field in definition["properties"].values():
            field.pop("title", None)
            if "example" in str(field) or field.get("default") is None:  # a quantity's default is held without its unit
                field.pop("default", None)

    def one_of(choices: Sequence[type[Spec]], key: str) -> dict[str, Any]:
        return {"type": "object", "required": [key], "anyOf": [references[cls, "validation"] for cls in choices]}

    properties = {
        "title": {"type": "string"},
        "structure": one_of(STRUCTURES, "type"),
        "surface": {"type": "object", "additionalProperties": one_of(SURFACES, "type")},
        "wind": {"type": "object", "additionalProperties": one_of(wind_classes(), "method")},
        **{key: references[cls, "validation"] for key, cls in options.items()},
    }
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "wind2fe project", "type": "object"}
    return json.dumps(
        head | {"required": ["structure"], "additionalProperties": False, "properties": properties} | definitions,
        indent=1,
    )
