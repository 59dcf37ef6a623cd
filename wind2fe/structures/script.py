"""The analyst's own OpenSeesPy script as a structure."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, PlainValidator, model_validator

from wind2fe.engine import capture, reader
from wind2fe.errors import InputError
from wind2fe.model import Behaviour, Model, Up
from wind2fe.schema import Coordinate, Damping, OneOrMore, Spec, Usual, choose
from wind2fe.schema.text import plain
from wind2fe.schema.units import Display, ModelUnits
from wind2fe.structures.base import Built, Structure
from wind2fe.structures.sections import AnchorRods, GravityPatterns, NamedSection


def _units(name: str) -> str:
    try:
        ModelUnits.parse(name)
    except InputError as error:
        raise ValueError(str(error).removeprefix("units: ")) from None
    return name


def _stop(value: object) -> str | int:
    if plain(str(value)).isdecimal():
        return int(plain(str(value)))
    if (chosen := choose(value, capture.STOPS)) not in capture.STOPS:
        raise ValueError(f"must be a line number or one of: {', '.join(capture.STOPS)}")
    return str(chosen)


class Attachable(Spec):
    """What OpenSees does not know about a model."""

    units: Annotated[str, AfterValidator(_units)]
    """Force and length, such as "kN-m" or "kip-in"."""
    up: Up | None = None
    """Default: y in 2D, z in 3D."""
    ground: Annotated[Coordinate, Usual(-1000, 9000)] | None = None
    """The ground's coordinate along the up axis. Default: guessed from the supports and shown."""
    damping: Damping = 0.02
    gravity: GravityPatterns | None = None
    """For the load combinations."""
    sections: Annotated[tuple[NamedSection, ...], OneOrMore] = ()
    """For stresses and checks."""
    anchors: AnchorRods | None = None
    """Under each upright member with a section that stands alone on a support."""

    @model_validator(mode="after")
    def _has_a_pole(self) -> Self:
        if self.anchors and not self.sections:
            raise ValueError("anchors: need the section of what stands on them. Add sections")
        return self

    def read_domain(self, behaviour: Behaviour | None = None) -> Model:
        return reader.read_model(ModelUnits.parse(self.units), self.up, self.damping, self.ground, behaviour)


class Script(Attachable, Structure):
    """A Python or Tcl script, or a notebook, that builds a model. It runs with the rights of whoever runs wind2fe."""

    type: Literal["script"] = "script"
    path: Path
    function: str | None = None
    """The function that builds the model, if the script does not call it."""
    stop: Annotated[str | int, PlainValidator(_stop, json_schema_input_type=Any)] = "auto"
    """Where to take the model: "auto", "analysis", "loadConst", "wipe", "end", or before a line number."""

    def describe(self, display: Display) -> str:
        return f"The analyst's own model, {self.path.name}, in {self.units}."

    def build(self) -> Built:
        if not self.path.is_file():
            raise InputError(
                f"structure.path: {self.path} is not a file. Give the path from the project file's folder."
            )
        up = "xyz".find(self.up) if self.up else None
        taken = capture.run_script(self.path.resolve(), self.function, self.stop, up)
        model = self.read_domain()
        model = replace(model, taken=taken.where, findings=model.findings + taken.findings)
        return Built(model, (), self, taken.sources, taken.commands)
