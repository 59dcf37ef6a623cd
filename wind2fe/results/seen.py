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
from wind2fe.results.surface_figures import figures_of, in_brief, in_detail, span_of
from wind2fe.schema.units import Display, System
from wind2fe.surfaces.audit import Mismatch, audit
from wind2fe.surfaces.binding import hidden_nodes
from wind2fe.surfaces.framing import TRUSSES
from wind2fe.surfaces.patches import Surface
from wind2fe.surfaces.received import audit_received
from wind2fe.worksheet.findings import Finding, said_once, texts

MOST_PIECES = 3
"""Unloaded pieces that are named one by one; the rest are summed."""


def audit_site(site: Site) -> list[Mismatch]:
    arguments = site.model, site.surfaces, site.cut(), hidden_nodes(site.surfaces)
    return [*audit(*arguments), *audit_received(*arguments)]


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
        return {surface.name: figures_of(self.site, surface) for surface in self.site.surfaces}

    @property
    def warnings_and_notes(self) -> tuple[Finding, ...]:
        return (*self.on_model, *self._mismatches_in_words(), *self._notes_on_truss_elements())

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
        parts = [f'"{name}": {in_brief(figures, display)}' for name, figures in self.surfaces.items()]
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
            lines += in_detail(name, figures, display, self.model)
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
            elif one.kind == "band":
                warnings.append(
                    Finding.warning(
                        f'Elements {listed(one.elements, 4)} of "{one.surface}" take no wind, as bracing within the '
                        f"tower, but they are most of it {self._where(one)}.",
                        'Give them a surface of their own, with form = "lattice".',
                        code="unloaded-band",
                        subject=one.surface,
                    )
                )
        if floors := [one for one in self.findings if one.kind == "floor"]:
            heights = sorted({round(float(self.model.frame.height(floor.shapes[0, 0])), 2) for floor in floors})
            area = display.text(_rounded(sum(floor.size for floor in floors)), "m^2")
            warnings.append(
                Finding.warning(
                    f"Floors at {listed(display.text(height, 'm') for height in heights)} take little or none of the "
                    f"wind on the walls beside them: {area} of wall spans past them.",
                    "If the walls bear on them, list their heights in levels.",
                    code="unloaded-floor",
                    subject=floors[0].surface,
                )
            )
        return warnings

    def _notes_on_truss_elements(self) -> list[Finding]:
        return [
            Finding.note(
                f'Wind on the {cladding} of "{name}" bears on truss elements, which pass it to their nodes unbent.',
                "If the cladding is fixed between their nodes, model them as beams.",
                code="cladding-on-truss-elements",
                subject=name,
            )
            for name, figures in self.surfaces.items()
            for cladding, shares in figures.get("bears_on", {}).items()
            if shares.get(TRUSSES)
        ]

    def _where(self, finding: Mismatch) -> str:
        display = Display(self.units)
        points = finding.shapes.reshape(-1, 3)
        heights = span_of(self.model.frame.height(points), display)
        return f"{heights} above the ground, at {self._place(points, display)}"

    def _place(self, points: Array, display: Display) -> str:
        axes = np.flatnonzero(self.model.in_plan[: self.model.ndm])
        return ", ".join(f"{'xyz'[axis]} = {span_of(points[:, axis], display)}" for axis in axes)


def _hidden(surfaces: Sequence[Surface], why: str) -> Indices:
    nodes = np.concatenate([np.zeros(0, dtype=int), *(getattr(surface, why) for surface in surfaces)])
    return np.intersect1d(nodes, hidden_nodes(surfaces))


def _bounds(shapes: Array) -> Array:
    return np.array([shapes.min(axis=(0, 1)), shapes.max(axis=(0, 1))])


def _rounded(size: float) -> float:
    """The audit samples, so its sizes have no more than three figures."""
    return float(f"{size:.3g}")
