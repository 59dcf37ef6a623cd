"""The scripts that open the results in ParaView."""

from collections.abc import Sequence
from dataclasses import asdict
from importlib import resources
from pathlib import Path

import numpy as np

from wind2fe.output.vtk import Series
from wind2fe.results import Result
from wind2fe.schema.units import Display
from wind2fe.surfaces.envelope import BuildingEnvelope


def write_views(result: Result, series: Sequence[Series], folder: Path) -> None:
    model = result.model
    building = result.site.building
    display = Display(result.units)
    points = np.vstack(
        [model.xyz[model.connected], *(patches.corners.reshape(-1, 3) for patches in result.site.outline.values())]
    )
    low, high = points.min(axis=0), points.max(axis=0)
    scene = {
        "title": result.title,
        "centre": ((low + high) / 2).tolist(),
        "size": float(np.linalg.norm(high - low)),
        "up": model.frame.up.tolist(),
        "eye": (np.array([-0.66, -0.69, 0.3] if model.ndm == 3 else [0.25, -0.96, 0.1]) @ model.frame.axes).tolist(),
        "length_unit": [display.unit("mm"), display.scale("mm")],
        "pressure_unit": [display.unit("Pa"), display.scale("Pa")],
        "see_through": building is not None,
        "walls": _walls(building) if building and len(model.diaphragm_ties) else [],
        "series": [asdict(one) for one in series],
    }
    template = resources.files(__package__).joinpath("view.py.template").read_text(encoding="utf-8")
    scripts: dict[str, int | None] = {"view.py": None}
    if result.modes:
        scripts["animate.py"] = 1
    for name, mode in scripts.items():
        # ascii() makes every name a plain literal, whatever it holds.
        (folder / name).write_text(
            template.replace("$MODE", repr(mode)).replace("$SCENE", ascii(scene)), encoding="ascii"
        )


def _walls(building: BuildingEnvelope) -> list[tuple[list[float], float]]:
    """The main block's axes, and how far its walls stand from its middle along each."""
    block = building.main_block
    return [(axis.tolist(), building.mean_size(block, axis) / 2) for axis in building.axes_of(block)]
