"""What was read from a model and what the wind will see of it, in figures and in an engineer's words."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from wind2fe.arrays import Array, Indices
from wind2fe.errors import listed
from wind2fe.loads.site import Site
from wind2fe.model import Model, Up
from wind2fe.schema.units import Display, System
from wind2fe.surfaces import plans
from wind2fe.surfaces.attachment import Fitting
from wind2fe.surfaces.audit import Mismatch, audit
from wind2fe.surfaces.binding import hidden_nodes
from wind2fe.surfaces.blocks import Block
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.panel import Sign
from wind2fe.surfaces.patches import Surface
from wind2fe.worksheet.findings import Finding, said_once, texts

MOST_PIECES = 3
"""Unloaded pieces that are named one by one; the rest are summed."""


def audit_site(site: Site) -> list[Mismatch]:
    return audit(site.model, site.surfaces, site.cut(), hidden_nodes(site.surfaces))


@dataclass(frozen=True, eq=False)
class Seen:
    """Figures are in metres and square metres. `print` gives them in words, and `write` draws them."""

    title: str
    site: Site
    findings: tuple[Mismatch, ...]
    """Where the surfaces and the model's silhouette disagree."""
    on_model: tuple[Finding, ...]
    """The warnings and notes about the model and its surfaces, besides those mismatches."""
    units: System = "SI"
    source: Path | None = None
    """The project file, if there is one."""

    @classmethod
    def of(cls, site: Site, mismatches: Sequence[Mismatch], on_model: Sequence[Finding]) -> "Seen":
        on_surfaces = [finding for surface in site.surfaces for finding in surface.findings]
        return cls("", site, tuple(mismatches), said_once([*on_model, *on_surfaces]))

    @property
    def model(self) -> Model:
        return self.site.model

    @property
    def up(self) -> Up:
        return self.model.up

    @property
    def ground(self) -> float:
        """Its coordinate on the up axis."""
        return float(self.model.frame.origin @ self.model.frame.up) + 0.0

    @property
    def height(self) -> float:
        """Of the model above the ground, or of its surfaces where they rise higher."""
        shown = np.setdiff1d(np.flatnonzero(self.model.connected), hidden_nodes(self.site.surfaces))
        tops = [plate.top for sign in self.site.signs for plate in sign.plates]
        tops += [building.height for building in self.site.buildings]
        return max([float(self.model.heights[shown].max()), *tops])

    @cached_property
    def surfaces(self) -> dict[str, dict[str, Any]]:
        """By name: each surface's `type`, sizes, and exposed `areas` by direction."""
        return {surface.name: _figures(self.site, surface) for surface in self.site.surfaces}

    @property
    def warnings_and_notes(self) -> tuple[Finding, ...]:
        return (*self.on_model, *self._mismatches_in_words())

    @property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.warnings_and_notes, "warning")

    @property
    def notes(self) -> tuple[str, ...]:
        return texts(self.warnings_and_notes, "note")

    @property
    def doubts(self) -> tuple[str, ...]:
        """The warnings, less those of the mismatches."""
        return texts(self.on_model, "warning")

    def figures(self) -> dict[str, Any]:
        """All of it, as results.json holds it."""
        model = self.model
        surfaces = self.site.surfaces
        return {
            "up": self.up,
            "ground": self.ground,
            "ground_source": model.ground_source,
            "height": self.height,
            "surfaces": self.surfaces,
            "leaning": model.tags[_hidden(surfaces, "leaning")].tolist(),
            "ignored": model.tags[_hidden(surfaces, "ignored")].tolist(),
            "findings": [
                {"kind": one.kind, "size": one.size, "surface": one.surface, "elements": one.elements}
                | dict(zip(("from", "to"), _bounds(one.shapes).tolist(), strict=True))
                for one in self.findings
            ],
        }

    def summary(self) -> list[str]:
        """A line on the site, and one on the surfaces."""
        display = Display(self.units)
        model = self.model
        first = (
            f"{self.up} is up{'' if 'up' in model.stated else ' (by default)'}; the ground is at {self.up} = "
            f"{display.text(self.ground, 'm')} ({model.ground_source}); the height is {display.text(self.height, 'm')}."
        )
        parts = [f'"{name}": {_in_words(figures, display)}' for name, figures in self.surfaces.items()]
        if len(leaning := _hidden(self.site.surfaces, "leaning")):
            parts.append(f"not the leaning nodes {listed(model.tags[leaning], 4)}")
        if len(ignored := _hidden(self.site.surfaces, "ignored")):
            parts.append(f"not the ignored nodes {listed(model.tags[ignored], 4)}")
        return [first, f"The wind sees {'; '.join(parts)}."] if parts else [first]

    def details(self) -> list[str]:
        """The centre of the base, each block's floors and outlines, the exposed areas, and what takes no wind."""
        display = Display(self.units)
        lines = [f"Moments are taken about {self._place(self.model.frame.origin[None], display)}, at ground level."]
        for name, figures in self.surfaces.items():
            for block in figures.get("blocks", ()):
                whose = f'"{name}" {block["name"]}'.strip()
                lines.append(f"Floors of {whose}: {_lengths(block['levels'], display)}.")
                lines += [
                    f"Outline of {whose}{_outline_in_words(one, display, self.model.ndm)}." for one in block["outlines"]
                ]
            areas = ", ".join(f"{label} {display.text(area, 'm^2')}" for label, area in figures["areas"].items())
            lines.append(f'Exposed area of "{name}": {areas}.')
        if self.surfaces and not self.findings:
            lines.append("The surfaces cover all other structure above the ground, and each has structure behind it.")
        return lines

    def __str__(self) -> str:
        told = [f"{finding.level.capitalize()}: {finding.text}" for finding in self.warnings_and_notes]
        return "\n".join([*self.summary(), *self.details(), *told])

    def __repr__(self) -> str:
        return f"<Seen: {' '.join(self.summary())}>"

    def write(self, folder: str | Path) -> Path:
        """Write the drawing and the figures, as inspect.png and inspect.json. Nothing else there is touched."""
        from wind2fe.output.seen_files import write_seen  # plotting is slow to import

        return write_seen(self, Path(folder))

    def _repr_html_(self) -> str:
        from wind2fe.output.seen_files import seen_html

        return seen_html(self)

    def _mismatches_in_words(self) -> list[Finding]:
        display = Display(self.units)
        warnings = []
        if unloaded := [one for one in self.findings if one.kind == "unloaded"]:
            pieces = [
                f"{display.text(_rounded(one.size), 'm')} of elements {listed(one.elements, 4)}, {self._where(one)}"
                for one in unloaded[:MOST_PIECES]
            ]
            if rest := unloaded[MOST_PIECES:]:
                length = display.text(_rounded(sum(one.size for one in rest)), "m")
                pieces.append(f"and {length} in {len(rest)} more pieces")
            warnings.append(
                Finding.warning(
                    f"Structure above the ground is unloaded, as no surface covers it: {'; '.join(pieces)}.",
                    "Give it a surface, or list its nodes in a surface's ignore.",
                    code="unloaded",
                    subject="model",
                )
            )
        for one in self.findings:
            if one.kind == "empty":
                warnings.append(
                    Finding.warning(
                        f'{display.text(_rounded(one.size), "m^2")} of "{one.surface}" has no structure behind it, '
                        f"{self._where(one)}. It is loaded all the same.",
                        "Check its size and place.",
                        code="empty-surface",
                        subject=one.surface,
                    )
                )
            elif one.kind == "enclosed":
                warnings.append(
                    Finding.warning(
                        f'Elements {listed(one.elements, 4)} of "{one.surface}" lie within a building, '
                        f"{self._where(one)}, and take wind as well as its walls.",
                        "If they are indoors, leave them out of elements.",
                        code="enclosed-members",
                        subject=one.surface,
                    )
                )
        return warnings

    def _where(self, finding: Mismatch) -> str:
        display = Display(self.units)
        points = finding.shapes.reshape(-1, 3)
        heights = _span(self.model.frame.height(points), display)
        return f"{heights} above the ground, at {self._place(points, display)}"

    def _place(self, points: Array, display: Display) -> str:
        axes = np.flatnonzero(self.model.in_plan[: self.model.ndm])
        return ", ".join(f"{'xyz'[axis]} = {_span(points[:, axis], display)}" for axis in axes)


def _hidden(surfaces: Sequence[Surface], why: str) -> Indices:
    nodes = np.concatenate([np.zeros(0, dtype=int), *(getattr(surface, why) for surface in surfaces)])
    return np.intersect1d(nodes, hidden_nodes(surfaces))


def _bounds(shapes: Array) -> Array:
    return np.array([shapes.min(axis=(0, 1)), shapes.max(axis=(0, 1))])


def _rounded(size: float) -> float:
    """The audit samples, so its sizes have no more than three figures."""
    return float(f"{size:.3g}")


def _span(values: Array, display: Display) -> str:
    low, high = (display.number(round(float(value), 2), "m") for value in (values.min(), values.max()))
    return f"{low if low == high else f'{low} to {high}'} {display.unit('m')}"


def _lengths(values: Sequence[float], display: Display) -> str:
    return f"{', '.join(display.number(round(value, 4), 'm') for value in values)} {display.unit('m')}"


def _figures(site: Site, surface: Surface) -> dict[str, Any]:
    frame = site.model.frame
    patches = site.cut()[surface.name]
    areas = {frame.label(d): float(site.silhouette(surface, patches, d).sum(axis=0) @ d) for d in site.directions()}
    return _sizes(site.model, surface) | {"area": max(areas.values()), "areas": areas}


def _sizes(model: Model, surface: Surface) -> dict[str, Any]:
    if isinstance(surface, BuildingEnvelope):
        axes = surface.axes_of(surface.main_block)
        corners = np.concatenate([surface.corners(plan, 0) for plan in {tier.plan for tier in surface.tiers}])
        return {
            "type": "building",
            "height": surface.height,
            "plan": np.ptp(corners @ axes.T, axis=0).tolist(),
            "storeys": len(surface.levels) - 1,
            "levels": surface.levels[1:].tolist(),
            "blocks": [_block(model, surface, block) for block in surface.blocks],
        }
    if isinstance(surface, Sign):
        face = surface.plates[0]
        return {"type": "panel", "width": face.width, "height": face.height, "top": face.top}
    if isinstance(surface, MemberSet):
        tower = {"legs": surface.tower.sides, "fittings": int(surface.tower.is_fitting.sum())} if surface.tower else {}
        length = float(np.linalg.norm(surface.spans, axis=1).sum())
        top = float(model.frame.height(surface.points).max())
        return {"type": "members", "count": len(surface.lines), "length": length, "top": top, **tower}
    assert isinstance(surface, Fitting)
    return {"type": "attachment", "top": float(model.frame.height(surface.centre))}


def _block(model: Model, building: BuildingEnvelope, block: Block) -> dict[str, Any]:
    outlines: list[dict[str, Any]] = []
    for below, tier in zip((None, *block.tiers), block.tiers, strict=False):
        if below is None or not below.plan.equals(tier.plan):
            corners = np.round(building.corners(tier.plan, 0)[:, model.in_plan[:3]], 6) + 0.0
            shape = {"corners": corners.tolist(), "area": tier.plan.area, "is_rectangle": plans.is_rectangle(tier.plan)}
            outlines.append({"from": tier.bottom, **shape})
        outlines[-1]["to"] = tier.top
    return {"name": block.name, "levels": block.levels[1:].tolist(), "outlines": outlines}


def _outline_in_words(outline: dict[str, Any], display: Display, ndm: int) -> str:
    corners = [f"({display.number(x, 'm')}, {display.number(y, 'm')})" for x, y in np.round(outline["corners"], 3)]
    heights = _span(np.array([outline["from"], outline["to"]]), display)
    if ndm == 2:
        return f", {heights}: x = {_span(np.array(outline['corners'])[:, 0], display)}"
    return f", {heights}: {listed(corners, 12)} {display.unit('m')}; {display.text(outline['area'], 'm^2')}"


def _in_words(figures: dict[str, Any], display: Display) -> str:
    def size(*lengths: float) -> str:
        return f"{' × '.join(display.number(length, 'm') for length in lengths)} {display.unit('m')}"

    if figures["type"] == "building":
        blocks, storeys = figures["blocks"], figures["storeys"]
        is_plain = all(one["is_rectangle"] for block in blocks for one in block["outlines"])
        is_plain = is_plain and len(blocks) == len(blocks[0]["outlines"]) == 1
        parts = f" in {len(blocks)} blocks" if len(blocks) > 1 else ""
        return (
            f"a building{parts}, {'' if is_plain else 'within '}{size(*figures['plan'])} in plan, "
            f"{storeys} {'storey' if storeys == 1 else 'storeys'}, roof at {size(figures['height'])}"
        )
    if figures["type"] == "panel":
        return f"a sign of {size(figures['width'], figures['height'])}, top at {size(figures['top'])}"
    if figures["type"] == "attachment":
        return f"{display.text(figures['area'], 'm^2')} at a height of {size(figures['top'])}"
    words = f"{figures['count']} members up to {size(figures['top'])}"
    if "legs" in figures:
        words += f", a tower on {figures['legs']} legs"
        if figures["fittings"]:
            words += f" with {figures['fittings']} fittings"
    return words
