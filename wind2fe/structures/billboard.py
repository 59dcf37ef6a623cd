"""The billboard generator: a mono-pole with a truss, or a stick."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from wind2fe.arrays import Array
from wind2fe.engine.builder import Builder
from wind2fe.model import Gravity
from wind2fe.schema import Angle, Count, Damping, Dimension, Length, Size, Spec, choose
from wind2fe.schema.units import GRAVITY, Display
from wind2fe.structures.base import Built, Structure
from wind2fe.structures.steel import Profile, Steel, SteelFrame, Tube
from wind2fe.structures.truss import Truss
from wind2fe.surfaces.link import two_way
from wind2fe.surfaces.panel import Cladding, Plate, Sign
from wind2fe.surfaces.patches import grid

UP = np.array([0.0, 0.0, 1.0])
Stiffness = Annotated[float, Dimension("N/m", "kN/m")]
Rocking = Annotated[float, Dimension("N*m/rad", "kN*m/rad")]
SLIVER = 0.2
"""Of a pole element. A regular node that is nearer than this to a step of the pole is left out."""
LEAST_LENGTH = 1e-3
"""Metres. A shorter element is so stiff that the model cannot be solved."""


def _offset(value: object) -> float | str:
    return "flag" if choose(value, ["flag"]) == "flag" else Dimension("m", "m", "any", most=300).parse(value)


class Board(Cladding):
    labels: ClassVar = {"mass": "mass per area", "offset": "offset from the pole", "angle": "opening angle, if a V"}

    width: Annotated[float, Dimension("m", "m", least=0.01, most=500)]
    height: Length
    mass: Annotated[float, Dimension("kg/m^2", "kg/m^2")]
    """Of each face. On a stick, all that the pole carries; on a truss, the cladding and fittings."""
    depth: Length = 1.0
    offset: Annotated[
        float | str, PlainValidator(_offset, json_schema_input_type=str), Field(json_schema_extra={"unit": "m"})
    ] = 0.0
    """Of its centre from the pole, along x; or "flag", with the pole at its edge."""
    faces: Literal["single", "parallel", "v", "triangle"] = "single"
    angle: Annotated[Angle, Field(gt=0, le=90)] = 30.0
    """Between the faces of a V, whose apex points along +x."""

    @model_validator(mode="after")
    def _is_symmetric(self) -> Self:
        if self.offset and self.faces in ("v", "triangle"):
            raise ValueError(f'offset: faces = "{self.faces}" is centred on the pole. Remove the offset')
        return self


class PoleStep(Tube):
    height: Length
    """From where up this size holds."""


class Pole(Tube):
    """`diameter` and `thickness` are those at the base."""

    top_diameter: Size | None = None
    """Makes it taper to the pole head."""
    top_thickness: Size | None = None
    steps: tuple[PoleStep, ...] = ()
    elements: Annotated[Count, Field(le=500)] = 10
    """Below the panel."""

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if self.steps and (self.top_diameter or self.top_thickness):
            raise ValueError("steps: a pole is stepped or tapered, not both. Remove one")
        if (self.top_thickness or self.thickness) > (self.top_diameter or self.diameter) / 2:
            raise ValueError("top_thickness: the wall is thicker than the radius at the top. Check the units")
        return self

    def profile_at(self, height: float, head: float) -> Profile:
        if below := [step for step in self.steps if step.height < height]:
            return max(below, key=lambda step: step.height).profile
        top = np.array([self.top_diameter or self.diameter, self.top_thickness or self.thickness])
        diameter, thickness = (top * height + np.array([self.diameter, self.thickness]) * (head - height)) / head
        return Profile.tube(float(diameter), float(thickness))


class Springs(Spec):
    """The foundation's stiffness. A direction that is left out is fixed."""

    lateral: Stiffness | None = None
    vertical: Stiffness | None = None
    rocking: Rocking | None = None
    torsion: Rocking | None = None


class Billboard(Structure):
    """A sign on one steel pole. z is up; the panel lies along x and faces y."""

    labels: ClassVar = {
        "type": "structure",
        "height": "height to the top of the panel",
        "base": "foundation stiffness,",
        "self_weight": "dead load in the combinations",
        "p_delta": "second-order analysis (P-Delta)",
    }

    type: Literal["billboard"] = "billboard"
    height: Annotated[float, Dimension("m", "m", least=0.1, most=1000)]
    """To the top of the panel."""
    panel: Board
    pole: Pole
    frame: Literal["truss", "stick"] = "truss"
    truss: Truss = Field(default_factory=Truss)
    steel: Steel = Field(default_factory=Steel)
    base: Springs = Field(default_factory=Springs)
    damping: Damping = 0.01
    self_weight: bool = True
    """Whether the combinations hold the dead load. Wind cases never do."""
    p_delta: bool = False

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.panel.height > self.height * (1 + 1e-9):
            raise ValueError("panel.height: the panel is taller than the structure. height is to the top of the panel")
        if 1e-9 * self.height < self.height - self.panel.height < LEAST_LENGTH:
            raise ValueError(
                "height: leaves a sliver of pole under the panel. Make it equal to panel.height, or larger"
            )
        joints = np.sort([0.0, *(step.height for step in self.pole.steps), *self._levels_behind])
        if ((np.diff(joints) > 1e-9) & (np.diff(joints) < LEAST_LENGTH)).any():
            raise ValueError("pole.steps: a step all but meets another, or a node behind the panel. Round its height")
        if any(step.height >= self._head for step in self.pole.steps):
            raise ValueError(f"pole.steps: a step lies above the pole head, at {self._head:g} m. Lower it")
        if self.p_delta and not self.self_weight:
            raise ValueError("p_delta: needs the dead load. Set self_weight = true")
        if self.frame == "stick" and "truss" in self.model_fields_set:
            raise ValueError('truss: a stick has none. Remove it, or set frame = "truss"')
        return self

    @property
    def _head(self) -> float:
        return self.height - (self.panel.height / 2 if self.frame == "truss" else 0)

    @property
    def _levels_behind(self) -> Array:
        """Of the pole's nodes behind the panel."""
        return np.linspace(max(self.height - self.panel.height, 0.0), self._head, 5 if self.frame == "stick" else 3)

    def _boxes(self) -> list[tuple[Array, Array]]:
        """The centre and the outward normal of each frame that carries a face."""
        panel = self.panel
        middle = UP * (self.height - self.panel.height / 2)
        if panel.faces in ("single", "parallel"):
            offset = panel.width / 2 if isinstance(panel.offset, str) else panel.offset
            return [(middle + np.array([offset, 0, 0]), np.array([0.0, 1.0, 0.0]))]
        half = math.radians(panel.angle) / 2
        angles = [math.pi / 2 - half, half - math.pi / 2]
        reach = panel.width / 2 * math.tan(half)
        if panel.faces == "triangle":
            angles = [math.radians(angle) for angle in (90, 210, 330)]
            reach = panel.width / math.sqrt(12)
        normals = [np.round([math.cos(angle), math.sin(angle), 0.0], 15) for angle in angles]
        return [(middle + normal * (reach + 0.6 * panel.depth), normal) for normal in normals]

    def _build_pole(self, frame: SteelFrame) -> list[int]:
        bottom = max(self.height - self.panel.height, 0.0)
        fixed = np.r_[0.0, [step.height for step in self.pole.steps], self._levels_behind]
        regular = np.linspace(0, bottom, self.pole.elements + 1)
        regular = regular[np.abs(regular[:, None] - fixed).min(axis=1) > SLIVER * bottom / self.pole.elements]
        heights = np.unique(np.round(np.r_[fixed, regular], 9))
        nodes = [frame.builder.node((0.0, 0.0, height)) for height in heights]
        for ends, span in zip(pairwise(nodes), pairwise(heights), strict=True):
            frame.add("pole", *ends, self.pole.profile_at(sum(span) / 2, self._head))
        base = self.base
        frame.builder.support(
            nodes[0], (base.lateral, base.lateral, base.vertical, base.rocking, base.rocking, base.torsion)
        )
        return [node for node, height in zip(nodes, heights, strict=True) if height > bottom - 1e-8]

    def describe(self, display: Display) -> str:
        tube = f"{display.number(self.pole.diameter, 'mm')} × {display.text(self.pole.thickness, 'mm')}"
        return f"A billboard on a steel pole of {tube} at its base, modelled as a {self.frame}."

    def build(self) -> Built:
        panel = self.panel
        boxes = self._boxes()
        is_truss = self.frame == "truss"
        frame = SteelFrame(Builder(self.p_delta), self.steel)
        behind = self._build_pole(frame)
        truss = self.truss.sized(panel.width, panel.height, float(abs(boxes[0][0][0])) if len(boxes) == 1 else 0.0)
        plates = []
        for centre, normal in boxes:
            size = (panel.width, panel.height, panel.depth)
            sides = truss.build(frame, behind[-1], centre, normal, size) if is_truss else (behind, behind)
            clad = [1, -1] if panel.faces == "parallel" else [1]
            reach = (
                panel.depth / 2 if is_truss or panel.faces != "single" else 0.0
            )  # a stick's lone face is on its axis
            for side, nodes in zip(clad, sides, strict=False):
                shift = side * normal * reach
                plates.append(Plate(centre + shift, side * normal, UP, *size, self.height, np.array(nodes) - 1))
        carried = self._panel_masses(frame.builder, plates)
        parts = {"pole": frame.masses("pole"), "truss": frame.masses("truss"), "panel": carried[:, 0]}
        masses = carried + np.outer(parts["pole"] + parts["truss"], [1, 1, 1, 0, 0, 0])
        model = frame.builder.finish(masses, self.damping)
        dead = Gravity(-GRAVITY * masses * np.eye(6)[2], np.zeros((len(model.lines.tags), 2, 6)))
        model = replace(
            model,
            head=behind[-1] - 1,
            sections=frame.sections(),
            masses={name: float(mass.sum()) for name, mass in parts.items() if mass.any()},
            gravity={"D": dead} if self.self_weight else {},
            held_gravity={"D": 1.0} if self.p_delta else {},
        )
        if len(boxes) == 1 and (panel.closed or not is_truss):
            plates += plates[0].ends(boxes[0][0])
        carriers = np.unique(np.concatenate([plate.nodes for plate in plates]))
        keys = panel.changed_keys() - {"depth"}  # which shapes the structure, whatever the wind
        end_key = "closed" if is_truss else "depth"
        sign = Sign("panel", carriers, tuple(plates), panel, end_key, warnings=tuple(self._warnings(truss)), keys=keys)
        surfaces = [
            sign,
            frame.surface("pole", model, "single"),
            *([frame.surface("truss", model, "lattice")] if is_truss else []),
        ]
        return Built(model, tuple(surfaces), self.model_copy(update={"truss": truss if is_truss else None}))

    def _panel_masses(self, builder: Builder, plates: list[Plate]) -> Array:
        """By node. A stick carries the panel's polar inertia too, and an off-centre panel on rigid arms."""
        panel = self.panel
        lumps = []
        whole = panel.mass * panel.width * panel.height
        centre = np.mean([plate.centre for plate in plates], axis=0)
        for plate in plates:
            places = (np.array(builder.points)[plate.nodes] - plate.centre) @ plate.axes.T
            cell = grid(np.array([-0.5, 0.5]) * panel.width, np.array([-0.5, 0.5]) * panel.height)
            gyration = panel.width**2 / 12 + np.sum((plate.centre - centre) ** 2) if self.frame == "stick" else 0.0
            shares = two_way(places, cell).toarray()[:, 0]
            lumps += [
                (node + 1, whole * share, gyration) for node, share in zip(plate.nodes.tolist(), shares, strict=True)
            ]
        if self.frame == "stick" and math.hypot(*centre[:2]) > 1e-9:
            arms = {
                node: builder.rigid_arm(node, (*centre[:2], builder.points[node - 1][2]))
                for node in sorted({lump[0] for lump in lumps})
            }
            lumps = [(arms[node], mass, gyration) for node, mass, gyration in lumps]
        masses = np.zeros((len(builder.points), 6))
        for node, mass, gyration in lumps:
            masses[node - 1] += mass * np.array([1, 1, 1, 0, 0, gyration])
        return masses

    def _warnings(self, truss: Truss) -> list[str]:
        doubts = []
        if self.panel.faces != "single":
            doubts.append(
                f'No code covers faces = "{self.panel.faces}". The windward face is loaded as a single sign, and faces '
                + ("behind it take no wind." if self.panel.solidity == 1 else "behind it take what passes through it.")
                + ("" if self.panel.faces == "parallel" else " A face at a slant takes its projected share.")
            )
        if self.frame == "truss" and truss.tube and truss.tube.diameter > 1.001 * self.panel.depth:
            doubts.append("The torsion tube is wider than the frame around it. Increase panel.depth.")
        return doubts
