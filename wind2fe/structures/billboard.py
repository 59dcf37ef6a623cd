"""The billboard generator: a mono-pole with a truss, or a stick."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from wind2fe.arrays import Array
from wind2fe.engine.builder import Builder
from wind2fe.model import Gravity, Model
from wind2fe.schema import Angle, Count, Damping, Dimension, Factor, Length, Size, Spec, Usual, choose
from wind2fe.schema.units import GRAVITY, Display
from wind2fe.structures.base import Built, Structure
from wind2fe.structures.sections import AnchorRods
from wind2fe.structures.steel import Profile, Steel, SteelFrame, Tube
from wind2fe.structures.truss import Truss
from wind2fe.surfaces.coefficients import GivenCoefficients
from wind2fe.surfaces.link import two_way
from wind2fe.surfaces.patches import grid
from wind2fe.surfaces.plate import Plate
from wind2fe.surfaces.sign import Cladding, Sign
from wind2fe.worksheet.findings import Finding

UP = np.array([0.0, 0.0, 1.0])
Stiffness = Annotated[float, Dimension("N/m", "kN/m")]
Rocking = Annotated[float, Dimension("N*m/rad", "kN*m/rad")]
SLIVER = 0.2
"""Of a pole element. A regular node that is nearer than this to a step of the pole is left out."""
LEAST_LENGTH = 1e-3
"""Metres. A shorter element is so stiff that the model cannot be solved."""
POLE_TOO_WIDE = "pole-too-wide"
"""The code of the finding that the pole does not fit behind the panel."""


def _offset(value: object) -> float | str:
    return "flag" if choose(value, ["flag"]) == "flag" else Dimension("m", "m", "any", most=300).parse(value)


class Board(Cladding):
    labels: ClassVar = {"mass": "mass per area", "offset": "offset from the pole", "angle": "opening angle, if a V"}

    width: Annotated[float, Dimension("m", "m", least=0.01, most=500), Usual(0.3, 100)]
    height: Annotated[Length, Usual(0.3, 100)]
    mass: Annotated[float, Dimension("kg/m^2", "kg/m^2"), Usual(2, 600)]
    """Of each face. On a stick, all that the pole carries; on a truss, the cladding and fittings."""
    depth: Annotated[Length, Usual(0.05, 6)] = 1.0
    offset: Annotated[
        float | str,
        PlainValidator(_offset, json_schema_input_type=str),
        Field(json_schema_extra={"unit": "m"}),
        Usual(-30, 30),
    ] = 0.0
    """Of its centre from the pole, along x; or "flag", with the pole at its edge."""
    faces: Literal["single", "parallel", "v", "triangle"] = "single"
    angle: Annotated[Angle, Field(gt=0, le=90), Usual(3, 90)] = 30.0
    """Between the faces of a V, whose apex points along +x."""

    @model_validator(mode="after")
    def _is_symmetric(self) -> Self:
        if self.offset and self.faces in ("v", "triangle"):
            raise ValueError(f'offset: faces = "{self.faces}" is centred on the pole. Remove the offset')
        return self


class PoleStep(Tube):
    height: Annotated[Length, Usual(0.3, 100)]
    """From where up this size holds."""


class Pole(Tube):
    """`diameter` and `thickness` are those at the base."""

    top_diameter: Annotated[Size, Usual(0.02, 6)] | None = None
    """Makes it taper to the pole head."""
    top_thickness: Annotated[Size, Usual(0.002, 0.1)] | None = None
    steps: tuple[PoleStep, ...] = ()
    elements: Annotated[Count, Field(le=500)] = 10
    """Below the panel."""
    length_factor: Annotated[Factor, Usual(0.5, 10)] | None = None
    """K, on its whole length. Default: 2.1."""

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

    lateral: Annotated[Stiffness, Usual(1e5, 1e14)] | None = None
    vertical: Annotated[Stiffness, Usual(1e5, 1e14)] | None = None
    rocking: Annotated[Rocking, Usual(1e4, 1e15)] | None = None
    torsion: Annotated[Rocking, Usual(1e4, 1e15)] | None = None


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
    height: Annotated[float, Dimension("m", "m", least=0.1, most=1000), Usual(2, 100)]
    """To the top of the panel."""
    panel: Board
    pole: Pole
    frame: Literal["truss", "stick"] = "truss"
    truss: Truss = Field(default_factory=Truss)
    steel: Steel = Field(default_factory=Steel)
    anchors: AnchorRods | None = None
    """Default: they are not checked."""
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
        if self.anchors and self.anchors.circle < self.pole.diameter / 2:
            raise ValueError("anchors.circle: lies far inside the pole. Give its diameter, and check its unit")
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

    @property
    def pole_behind_panel(self) -> float:
        """Its largest diameter there."""
        return max(self.pole.profile_at(level + LEAST_LENGTH, self._head).width for level in self._levels_behind)

    @property
    def room_for_pole(self) -> float:
        """The widest pole that pierces no face. A stick's lone face, and a panel beside the pole, set no limit."""
        panel = self.panel
        if panel.faces in ("v", "triangle"):
            centre, normal = self._boxes()[0]
            return float(2 * centre @ normal + panel.depth)
        is_beside = isinstance(panel.offset, str) or abs(panel.offset) >= panel.width / 2
        return math.inf if is_beside or (self.frame == "stick" and panel.faces == "single") else panel.depth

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
            profile = self.pole.profile_at(sum(span) / 2, self._head)
            section = self.steel.section("pole", profile, self.pole.length_factor)
            steps_below = sum(step.height < sum(span) / 2 for step in self.pole.steps)
            is_tapered = not steps_below and (self.pole.top_diameter or self.pole.top_thickness)
            source = "the taper, at this element" if is_tapered else "input"
            frame.add(*ends, replace(section, part=f"pole's length {steps_below + 1}", source=source))
        base = self.base
        frame.builder.support(
            nodes[0], (base.lateral, base.lateral, base.vertical, base.rocking, base.rocking, base.torsion)
        )
        return [node for node, height in zip(nodes, heights, strict=True) if height > bottom - 1e-8]

    def sized(self) -> Self:
        """With a size for each member of the truss."""
        boxes = self._boxes()
        offset = float(abs(boxes[0][0][0])) if len(boxes) == 1 else 0.0
        return self.model_copy(update={"truss": self.truss.sized(self.panel.width, self.panel.height, offset)})

    def describe(self, display: Display) -> str:
        tube = f"{display.number(self.pole.diameter, 'mm')} × {display.text(self.pole.thickness, 'mm')}"
        return f"A billboard on a steel pole of {tube} at its base, modelled as a {self.frame}."

    def build(self) -> Built:
        panel = self.panel
        boxes = self._boxes()
        is_truss = self.frame == "truss"
        frame = SteelFrame(Builder(self.p_delta), self.steel)
        behind = self._build_pole(frame)
        truss = self.sized().truss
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
                plate = Plate(centre + shift, side * normal, UP, *size, self.height, np.array(nodes) - 1)
                plates.append(replace(plate, beams=_beams_behind(frame, nodes)))
        carried = self._panel_masses(frame.builder, plates)
        parts = {"pole": frame.masses("pole"), "truss": frame.masses("truss"), "panel": carried[:, 0]}
        masses = carried + np.outer(parts["pole"] + parts["truss"], [1, 1, 1, 0, 0, 0])
        model = frame.builder.finish(masses, self.damping)
        dead = _dead_load(frame, model, plates if is_truss else [], carried[:, 0])
        model = replace(
            model,
            head=behind[-1] - 1,
            lines=replace(model.lines, mass=frame.per_length("pole")),
            sections=frame.sections(self.anchors.rods if self.anchors else None),
            masses={name: float(mass.sum()) for name, mass in parts.items() if mass.any()},
            gravity={"D": dead} if self.self_weight else {},
            held_gravity={"D": 1.0} if self.p_delta else {},
        )
        if len(boxes) == 1 and (panel.closed or not is_truss):
            plates += plates[0].ends(boxes[0][0])
        carriers = np.unique(np.concatenate([plate.nodes for plate in plates]))
        keys = panel.changed_keys() - {"depth"}  # which shapes the structure, whatever the wind
        end_key = "closed" if is_truss else "depth"
        given = GivenCoefficients.of(panel.force_coefficient, model)
        findings = (*self._findings(truss), *given.findings("panel"))
        sign = Sign("panel", carriers, tuple(plates), panel, end_key, findings=findings, keys=keys, given=given)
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

    def _findings(self, truss: Truss) -> list[Finding]:
        findings = []
        if self.panel.faces != "single":
            behind_it = "no wind" if self.panel.solidity == 1 else "what passes through it"
            slanted = (
                "" if self.panel.faces == "parallel" else " At a slant, the head drags as a flat sign of its outline."
            )
            findings.append(
                Finding.note(
                    f'No code covers faces = "{self.panel.faces}". The windward face is loaded as a single sign, and '
                    f"faces behind it take {behind_it}.{slanted}",
                    "Confirm that the checker accepts this.",
                    code="several-faces",
                    subject="structure.panel.faces",
                )
            )
        if self.frame == "truss" and truss.tube and truss.tube.diameter > 1.001 * self.panel.depth:
            findings.append(
                Finding.warning(
                    "The torsion tube is wider than the frame around it.",
                    "Increase panel.depth.",
                    code="tube-too-wide",
                    subject="structure.truss.tube",
                )
            )
        if (behind := self.pole_behind_panel) > 1.001 * self.room_for_pole:
            findings.append(
                Finding.warning(
                    f"The pole is {behind / self.room_for_pole:.2f} times as wide as the room behind the panel's face, "
                    f"so it does not fit.",
                    "Increase panel.depth, or step the pole down below the panel.",
                    code=POLE_TOO_WIDE,
                    subject="structure.pole",
                )
            )
        return findings


def _beams_behind(frame: SteelFrame, nodes: list[int]) -> tuple[int, ...]:
    """The tags of those that a face bears on: the level rails of a truss, or else the pole."""
    if frame.rails:
        return tuple(line + 1 for (start, _), line in frame.rails.items() if start in nodes)
    return tuple(tag for tag, ends in enumerate(frame.builder.ends, start=1) if set(ends) <= set(nodes))


def _dead_load(frame: SteelFrame, model: Model, plates_on_rails: list[Plate], cladding: Array) -> Gravity:
    """`cladding` is its mass at each node. It lies along the rails, where there are any."""
    per_length = frame.per_length("pole") + frame.per_length("truss")
    on_nodes = cladding
    if plates_on_rails:
        rails = np.concatenate([plate.beams for plate in plates_on_rails]) - 1
        ends = model.lines.ends[rails]
        rail_lengths = np.bincount(ends.ravel(), np.repeat(model.lengths[rails] / 2, 2), len(cladding))
        per_length[rails] += (cladding[ends] / rail_lengths[ends]).mean(axis=1)
        on_nodes = 0 * cladding
    loads = np.outer(per_length, -GRAVITY * UP)
    dead = Gravity.on_spans(model.lines, model.spans, len(model.tags), loads, np.ones(len(loads)))
    return replace(dead, nodal=dead.nodal - GRAVITY * np.outer(on_nodes, np.eye(6)[2]))
