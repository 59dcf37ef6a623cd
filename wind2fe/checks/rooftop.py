"""Frames that stand on a building, such as signs and masts, and how far they move from where they stand."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, Indices, first_largest
from wind2fe.checks.movement import Movement, Named, SignCorners, standing_height
from wind2fe.loads.site import Site
from wind2fe.model.bending import deflected_shape
from wind2fe.model.response import Response
from wind2fe.model.snapshot import EIGHTHS
from wind2fe.surfaces.binding import hidden_nodes


@dataclass(frozen=True, eq=False)
class RoofFrame:
    site: Site
    nodes: Indices
    feet: Indices
    """The nodes of the building that it is joined to."""

    @property
    def height(self) -> float:
        """In metres, from its feet."""
        return standing_height(self.site, self.nodes, self.feet)

    def furthest(self, responses: Sequence[Named], bounds: Sequence[Named]) -> Movement:
        """Of its nodes, its spans and its signs' corners, less the roof's own sway, twist and sag at its feet.

        `bounds` come in pairs, between which each component swings. They do not tell how the frame's swing goes with
        the roof's, so the two are taken as independent, which overstates a frame that only follows the roof.
        """
        model = self.site.model
        beams = model.wind_spans.beams[np.isin(model.lines.ends[model.wind_spans.beams], self.nodes).any(axis=1)]
        on_spans = model.xyz[model.lines.ends[beams, :1]] + EIGHTHS[1:-1, None] * model.spans[beams, None]
        points = np.r_[model.xyz[self.nodes], on_spans.reshape(-1, 3)]
        places = [f"node {tag}" for tag in model.tags[self.nodes]]
        places += [f"the span of element {tag}" for tag in np.repeat(model.lines.tags[beams], len(EIGHTHS) - 2)]
        corners = SignCorners.of(self.site) if self.site.signs else None
        is_own = np.isin(corners.ends if corners else np.zeros((0, 2)), self.nodes).any(axis=1)
        if corners:
            points = np.r_[points, corners.points[is_own]]
            places += ["a corner of the sign"] * int(is_own.sum())
        roof_gauge = model.floor_gauge(self.feet, points)

        def from_the_roof(response: Response) -> Array:
            displacements = response.displacements
            at_feet = displacements[self.feet]
            sag = model.frame.up * (at_feet[:, :3] @ model.frame.up).mean()
            parts = [displacements[self.nodes, :3], deflected_shape(response, beams)[:, 1:-1].reshape(-1, 3)]
            parts += [corners.motions(response)[is_own]] if corners else []
            return np.asarray(np.concatenate(parts) - np.tensordot(roof_gauge, at_feet) - sag)

        relative = [(name, from_the_roof(response)) for name, response in responses]
        for (name, upper), (_, lower) in zip(bounds[::2], bounds[1::2], strict=True):
            mean = from_the_roof(Response(model, (upper.values + lower.values) / 2))[: len(self.nodes)]
            swings = (upper.displacements - lower.displacements)[:, :3] / 2
            swing = np.sqrt(np.maximum(swings[self.nodes] ** 2 - swings[self.feet].mean(axis=0) ** 2, 0))
            relative.append((name, np.abs(mean) + swing))

        movements = []
        for name, motion in relative:
            sizes = np.linalg.norm(motion, axis=1)
            point = int(sizes.argmax())
            movements.append(Movement(float(sizes[point]), f"{places[point]} on the roof", name))
        return movements[first_largest([movement.size for movement in movements])]


def roof_frames(site: Site) -> list[RoofFrame]:
    """Each connected piece outside the buildings that takes wind, is joined to one, and rises above its joints.

    Structure that is kept out of the wind counts as a building, for a piece that has no support of its own.
    """
    model = site.model
    others = [surface.nodes for surface in site.surfaces if surface not in site.buildings]
    is_building = np.isin(np.arange(len(model.tags)), hidden_nodes(site.surfaces))
    if not others or not (site.buildings or is_building.any()):
        return []
    for building in site.buildings:
        is_building[building.nodes] = True
        for block in building.blocks:
            is_building |= building.nodes_in(block) & (model.heights <= block.height + 1e-6)
    links = model.links
    piece_of = model.groups(links[~is_building[links].any(axis=1)])
    loaded = np.concatenate(others)
    frames = []
    for piece in np.unique(piece_of[loaded[~is_building[loaded]]]):
        nodes = np.flatnonzero(piece_of == piece)
        joints = np.unique(links[np.isin(links, nodes).any(axis=1)])
        feet = joints[is_building[joints] & model.connected[joints]]
        stands_on_its_own = not site.buildings and model.held[nodes, :3].all(axis=1).any()
        if len(feet) and not stands_on_its_own and model.heights[nodes].max() > model.heights[feet].max() + 1e-3:
            frames.append(RoofFrame(site, nodes, feet))
    return frames
