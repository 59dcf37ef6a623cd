"""The sizes of each surface as it was read, and what its cladding bears on, as figures and in words."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from wind2fe.arrays import Array
from wind2fe.errors import joined, listed
from wind2fe.loads.site import Site
from wind2fe.model import Model
from wind2fe.schema.units import Display
from wind2fe.surfaces import plans
from wind2fe.surfaces.attachment import Fitting
from wind2fe.surfaces.blocks import Block
from wind2fe.surfaces.envelope import BuildingEnvelope
from wind2fe.surfaces.members import MemberSet
from wind2fe.surfaces.patches import Patches, Surface
from wind2fe.surfaces.roof import PitchedRoof
from wind2fe.surfaces.sign import Sign

Figures = dict[str, Any]
CLADDING = {"wall": "walls", "roof": "roof", "sign face": "face"}
KEYS = {"walls": " (key: wall_span)", "roof": " (key: roof_span)", "face": " (key: nodes)"}
NOTABLE = 0.05
"""Of some cladding. A kind of member that carries less is left out of the summary."""


def figures_of(site: Site, surface: Surface) -> Figures:
    frame = site.model.frame
    patches = site.cut()[surface.name]
    areas = {
        frame.label(direction): float(site.silhouette(surface, patches, direction).sum(axis=0) @ direction)
        for direction in site.directions()
    }
    return _sizes(site.model, surface) | _bearings(patches) | {"area": max(areas.values()), "areas": areas}


def _bearings(patches: Patches) -> Figures:
    """By cladding and by kind of carrier: its share, the largest first."""
    bears_on = {}
    for role, name in CLADDING.items():
        areas = {kind: area for (own, kind), area in patches.borne_by.items() if own == role}
        if areas:
            ranked = sorted(areas, key=lambda kind: -round(areas[kind], 6))
            bears_on[name] = {kind: round(areas[kind] / sum(areas.values()), 3) for kind in ranked}
    return {"bears_on": bears_on} if bears_on else {}


def _sizes(model: Model, surface: Surface) -> Figures:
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
            "roofs": [_roof(model, surface, roof) for roof in surface.pitched_roofs],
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


def _block(model: Model, building: BuildingEnvelope, block: Block) -> Figures:
    outlines: list[Figures] = []
    for below, tier in zip((None, *block.tiers), block.tiers, strict=False):
        if below is None or not below.plan.equals(tier.plan):
            corners = np.round(building.corners(tier.plan, 0)[:, model.in_plan[:3]], 6) + 0.0
            shape = {"corners": corners.tolist(), "area": tier.plan.area, "is_rectangle": plans.is_rectangle(tier.plan)}
            outlines.append({"from": tier.bottom, **shape})
        outlines[-1]["to"] = tier.top
    return {"name": block.name, "levels": block.levels[1:].tolist(), "outlines": outlines}


def _roof(model: Model, building: BuildingEnvelope, roof: PitchedRoof) -> Figures:
    frame = model.frame
    along_ridge = frame.direction(round(frame.angle(building.frame.axes[1 - roof.axis]), 6) % 180)
    rise = building.frame.axes[roof.axis] * np.sign(roof.slopes[0].gradient)
    return {
        "form": roof.form,
        "pitches": [round(slope.pitch, 6) for slope in roof.slopes],
        "ridge": frame.label(along_ridge).lstrip("+-"),
        "high_side": frame.label(rise) if roof.form == "monopitch" else None,
        "eaves": roof.eaves,
        "top": roof.summit,
        "overhang_area": round(roof.plan.difference(roof.walls).area, 6),
        "is_stated": roof.is_stated,
    }


def in_brief(figures: Figures, display: Display) -> str:
    def size(*lengths: float) -> str:
        return f"{' × '.join(display.number(length, 'm') for length in lengths)} {display.unit('m')}"

    if figures["type"] == "building":
        blocks, storeys = figures["blocks"], figures["storeys"]
        is_plain = all(outline["is_rectangle"] for block in blocks for outline in block["outlines"])
        is_plain = is_plain and len(blocks) == len(blocks[0]["outlines"]) == 1
        parts = f" in {len(blocks)} blocks" if len(blocks) > 1 else ""
        roofs = [f"a {roof['form']} roof of {_pitches(roof)} up to {size(roof['top'])}" for roof in figures["roofs"]]
        if all(roof["top"] < figures["height"] for roof in figures["roofs"]):
            roofs.insert(0, f"roof at {size(figures['height'])}")
        carriers = [kind for kind, share in figures["bears_on"].get("walls", {}).items() if share >= NOTABLE]
        return (
            f"a building{parts}, {'' if is_plain else 'within '}{size(*figures['plan'])} in plan, "
            f"{storeys} {'storey' if storeys == 1 else 'storeys'}, {', '.join(roofs)}"
            + (f", walls spanning to {joined(carriers)}" if carriers else "")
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


def in_detail(name: str, figures: Figures, display: Display, model: Model) -> Iterator[str]:
    for block in figures.get("blocks", ()):
        whose = f'"{name}" {block["name"]}'.strip()
        yield f"Floors of {whose}: {_lengths(block['levels'], display)}."
        for outline in block["outlines"]:
            yield f"Outline of {whose}{_outline_in_words(outline, display, model.ndm)}."
    for roof in figures.get("roofs", ()):
        yield f'Roof of "{name}": {_roof_in_words(roof, display, model.ndm)}.'
    for cladding, shares in figures.get("bears_on", {}).items():
        carriers = joined(f"{kind} ({share:.0%})" if share < 1 else kind for kind, share in shares.items() if share)
        yield f'Wind on the {cladding} of "{name}" goes to {carriers}{"" if model.is_generated else KEYS[cladding]}.'
    areas = ", ".join(f"{label} {display.text(area, 'm^2')}" for label, area in figures["areas"].items())
    yield f'Exposed area of "{name}": {areas}.'


def span_of(values: Array, display: Display) -> str:
    """The least and the largest of some lengths."""
    low, high = (display.number(round(float(value), 2), "m") for value in (values.min(), values.max()))
    return f"{low if low == high else f'{low} to {high}'} {display.unit('m')}"


def _lengths(values: Sequence[float], display: Display) -> str:
    return f"{', '.join(display.number(round(value, 4), 'm') for value in values)} {display.unit('m')}"


def _pitches(roof: Figures) -> str:
    return joined(dict.fromkeys(f"{pitch:.3g}°" for pitch in roof["pitches"]))


def _roof_in_words(roof: Figures, display: Display, ndm: int) -> str:
    parts = [f"{roof['form']} of {_pitches(roof)}"]
    if roof["high_side"]:
        parts.append(f"rising towards {roof['high_side']}")
    elif ndm == 3:
        parts.append(f"ridge along {roof['ridge']}")
    parts += [f"eaves at {display.text(roof['eaves'], 'm')}", f"top at {display.text(roof['top'], 'm')}"]
    if roof["overhang_area"]:
        parts.append(f"{display.text(roof['overhang_area'], 'm^2')} of overhangs")
    return f"{', '.join(parts)}, {'as stated' if roof['is_stated'] else 'from the rafters'} (key: roof)"


def _outline_in_words(outline: Figures, display: Display, ndm: int) -> str:
    points: Array = np.array(outline["corners"]).round(3)
    corners = [f"({display.number(x, 'm')}, {display.number(y, 'm')})" for x, y in points]
    heights = span_of(np.array([outline["from"], outline["to"]]), display)
    if ndm == 2:
        return f", {heights}: x = {span_of(np.array(outline['corners'])[:, 0], display)}"
    return f", {heights}: {listed(corners, 12)} {display.unit('m')}; {display.text(outline['area'], 'm^2')}"
