"""Builds a reinforced-concrete building in the domain, with its masses and gravity loads."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine.builder import Builder, Section
from wind2fe.model import Gravity, Model
from wind2fe.model.span_loads import SpanLoads
from wind2fe.schema.units import GRAVITY
from wind2fe.structures.building_options import RcBuildingOptions

POISSON = 0.2
SHEAR_FACTOR = 1.2
"""A rectangle's area over its shear area."""


class ConcreteFrame:
    """A wall or a core is one shear-flexible column at its centre, tied to the frame by the diaphragms alone."""

    def __init__(self, building: RcBuildingOptions) -> None:
        assert building.concrete.elastic_modulus
        self.building = building
        self.builder = Builder(building.p_delta)
        self.moduli = building.concrete.elastic_modulus, building.concrete.elastic_modulus / (2 * (1 + POISSON))
        self.carried: list[tuple[float, float, float, bool]] = []
        """By element: its own cross-section; the mean width of floor that it carries, and the uniform width that gives
        the same fixed-end moments; and whether that floor is the roof."""
        self.roof_strips: list[tuple[int, float, float]] = []
        """The strips of slab on the roof beams, which the wind loads too."""
        heights = list(building.storey_height)
        heights += [heights[-1]] * (building.storeys - len(heights))
        self.levels = np.cumsum([0.0, *heights]).tolist()
        xs, ys = (np.cumsum([0.0, *bays]) - sum(bays) / 2 for bays in (building.bays.x, building.bays.y))
        walls = self._walls()
        places = [*product(xs.tolist(), ys.tolist()), *(centre for centre, _ in walls)]
        self.nodes = np.array([[self.builder.new_node((*place, level)) for place in places] for level in self.levels])
        for node in self.nodes[0].tolist():
            self.builder.support(node)
        for storey, (below, above) in enumerate(pairwise(self.nodes.tolist()), start=1):
            column = [column for column in building.columns if column.storey <= storey][-1]
            section = self._rectangle(column.size, column.size_y or column.size, building.cracking.columns)
            for start, end, own in zip(
                below, above, [section] * (len(xs) * len(ys)) + [wall for _, wall in walls], strict=True
            ):
                self.builder.beam(start, end, own)
                self.carried.append((own.area, 0.0, 0.0, False))
            self._floor(np.reshape(above[: len(xs) * len(ys)], (len(xs), len(ys))), storey == building.storeys)

    def _rectangle(self, along_y: float, along_z: float, cracking: float) -> Section:
        long, short = max(along_y, along_z), min(along_y, along_z)
        torsion = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
        inertias = torsion, along_y * along_z**3 / 12, along_z * along_y**3 / 12
        return Section(
            *self.moduli, along_y * along_z, cracking * inertias[0], cracking * inertias[1], cracking * inertias[2]
        )

    def _walls(self) -> list[tuple[tuple[float, float], Section]]:
        building = self.building
        cracking = self.building.cracking.walls
        walls = []
        for wall in building.shear_walls:
            sides = (wall.length, wall.thickness) if wall.along == "x" else (wall.thickness, wall.length)
            section = self._rectangle(*sides, cracking)
            walls.append((wall.centre, replace(section, shear_areas=(section.area / SHEAR_FACTOR,) * 2)))
        if core := building.core:
            (a, b) = core.size
            t = core.thickness
            outer = self._rectangle(a, b, cracking)
            inner = self._rectangle(a - 2 * t, b - 2 * t, cracking)
            torsion = cracking * 2 * t * ((a - t) * (b - t)) ** 2 / (a + b - 2 * t)  # a closed box, without doors
            inertias = outer.inertia_y - inner.inertia_y, outer.inertia_z - inner.inertia_z
            walls.append(
                (
                    core.centre,
                    Section(*self.moduli, outer.area - inner.area, torsion, *inertias, (2 * a * t, 2 * b * t)),
                )
            )
        return walls

    def _floor(self, nodes: Array, is_roof: bool) -> None:
        """Each slab panel sheds its load to its four beams along 45-degree lines, as triangles and trapezoids."""
        building = self.building
        assert building.beam
        section = self._rectangle(building.beam.width, building.beam.depth, building.cracking.beams)
        web = building.beam.width * max(building.beam.depth - building.slab, 0)
        for lines, spans, between in (
            (nodes.T, building.bays.x, building.bays.y),
            (nodes, building.bays.y, building.bays.x),
        ):
            for index, line in enumerate(lines.tolist()):
                for span, ends in zip(spans, pairwise(line), strict=True):
                    reaches = [min(span, bay) / 2 for bay in between[max(index - 1, 0) : index + 1]]
                    tag = self.builder.beam(*ends, section)
                    self.roof_strips += [(tag - 1, reach, span) for reach in reaches if is_roof]
                    mean = sum(reach * (1 - reach / span) for reach in reaches)
                    for_moments = sum(reach * (1 - 2 * (reach / span) ** 2 + (reach / span) ** 3) for reach in reaches)
                    self.carried.append((web, mean, for_moments, is_roof))

    def finish(self) -> Model:
        building = self.building
        loads = self.building.loads
        area, width, for_moments, is_roof = np.array(self.carried).T
        weight = building.concrete.density * GRAVITY
        frame = weight * area
        slabs = weight * building.slab * width
        finishes = loads.superimposed_dead * width
        live = loads.live * width * (1 - is_roof)
        in_mass = {
            "frame and walls": frame,
            "slabs": slabs,
            "superimposed dead": finishes,
            "live": loads.live_in_mass * live,
        }
        points = np.array(self.builder.points)
        ends = np.array(self.builder.ends) - 1
        lengths = np.linalg.norm(points[ends[:, 1]] - points[ends[:, 0]], axis=1)
        lumped = np.bincount(ends.ravel(), np.repeat(np.sum(list(in_mass.values()), axis=0) * lengths / 2 / GRAVITY, 2))
        model = self.builder.finish(self._masses(lumped.astype(float), points), building.damping)
        widths = np.c_[width, for_moments]
        dead = np.full(len(width), weight * building.slab + loads.superimposed_dead)
        gravity = {
            "D": _gravity(model, frame, dead, widths),
            "L": _gravity(model, 0 * frame, loads.live * (1 - is_roof), widths),
            "Lr": _gravity(model, 0 * frame, loads.roof_live * is_roof, widths),
        }
        for name, pressure in (("D", dead[0]), ("Lr", loads.roof_live)):
            gravity[name] = replace(gravity[name], uneven=_trapezoids(self.roof_strips, pressure))
        return replace(
            model,
            masses={name: float(load @ lengths / GRAVITY) for name, load in in_mass.items()},
            gravity={name: load for name, load in gravity.items() if load.nodal.any()},
            lasting_live=loads.live_in_mass,
            held_gravity={"D": 1.0, "L": loads.live_in_mass} if building.p_delta else {},
        )

    def _masses(self, lumped: Array, points: Array) -> Array:
        """Horizontal only. A diaphragm's master stands at the floor's centre of mass, and carries all of it."""
        masses = np.outer(lumped, [1, 1, 0, 0, 0, 0])
        masters = []
        for floor in self.nodes[1:] if self.building.diaphragms else ():
            own = lumped[floor - 1]
            centre = np.round(np.average(points[floor - 1, :2], axis=0, weights=own), 9)
            self.builder.diaphragm((*centre, points[floor[0] - 1, 2]), floor.tolist())
            masters.append([own.sum(), own.sum(), 0, 0, 0, own @ np.sum((points[floor - 1, :2] - centre) ** 2, axis=1)])
            masses[floor - 1] = 0
        return np.vstack([masses, *masters])


def _gravity(model: Model, uniform: Array, pressure: Array, widths: Array) -> Gravity:
    """A uniform load on each element, and a pressure on its floor. `widths` are those of `ConcreteFrame.carried`."""
    mean, for_moments = uniform + pressure * widths.T
    loads = np.outer(mean, [0, 0, -1.0])
    return Gravity.on_spans(model.lines, model.spans, len(model.tags), loads, for_moments / np.where(mean, mean, 1))


def _trapezoids(strips: list[tuple[int, float, float]], pressure: float) -> SpanLoads:
    """The loads of a slab on its beams, for the forces between their ends. A strip is a line, a reach and a span."""
    lines, reaches, spans = np.array(strips).T
    ramps = reaches / spans
    knees = np.c_[0 * ramps, ramps, 1 - ramps, 0 * ramps + 1]
    places = np.stack([knees[:, :-1], knees[:, 1:]], axis=2)
    halves = -pressure * (reaches * spans)[:, None] * np.diff(knees) / 2
    forces = np.zeros((len(lines), 3, 2, 3))
    forces[..., 2] = halves[..., None] * [[0, 1], [1, 1], [1, 0]]
    loads = SpanLoads(np.repeat(lines.astype(int), 3), places.reshape(-1, 2), forces.reshape(-1, 2, 3))
    return loads[np.diff(knees).ravel() > 1e-9]
