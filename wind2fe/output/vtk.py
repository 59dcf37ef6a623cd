"""The arrays of the VTU files, and the PVD files that group them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from wind2fe.arrays import Array
from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.model.modes import Modes
from wind2fe.model.response import MEMBER_FORCES, SHELL_FORCES, Envelope, Response
from wind2fe.output.folder import file_names
from wind2fe.output.mesh import PARTS, Mesh
from wind2fe.output.vtu import write_vtu
from wind2fe.results import WindResult

Writer = Callable[[Path], None]
STRESS_ARRAYS = ("stress", "torsional_stress", "shear_stress", "von_mises")


@dataclass(frozen=True)
class Series:
    """One PVD file and its steps. They are slow to compress, so each is a task that any process can take."""

    title: str
    file: str
    files: list[str]
    """Those of its steps. Like its own, from the output folder."""
    writers: list[Writer]
    meshes: list[Mesh]
    largest: float
    """Displacement."""
    labels: list[str]
    wind: WindResult | None = None
    """If the steps are its cases."""

    def tasks(self, folder: Path) -> list[Callable[[], None]]:
        pvd = folder / self.file
        pvd.with_suffix("").mkdir(parents=True)
        write_collection(pvd, [(folder / file).relative_to(pvd.parent).as_posix() for file in self.files])
        return [partial(write, folder / file) for write, file in zip(self.writers, self.files, strict=True)]


def _write(
    mesh: Mesh,
    path: Path,
    displacements: Array,
    points: Mapping[str, Array],
    cells: Mapping[str, tuple[Array | None, Array | None]],
    response: Response | None = None,
) -> None:
    """`points` are by node. `cells` gives each array on the member segments and on the quads; None stands for zeros."""
    model = mesh.model
    motion = mesh.motion(displacements, response)
    motion[len(model.tags) :] = motion[len(model.tags) :].astype(np.float32)  # only drawn, and so they compress
    segments = np.stack([mesh.chains[:, :-1], mesh.chains[:, 1:]], axis=2).reshape(-1, 2)
    triangles = mesh.quads[:, 2] == mesh.quads[:, 3]
    blocks = [("line", segments), ("triangle", mesh.quads[triangles, :3]), ("quad", mesh.quads[~triangles])]

    def padded(values: NDArray[Any] | None, length: int) -> NDArray[Any]:
        values = np.zeros(0) if values is None else values
        full = np.zeros((length, *values.shape[1:]), np.int32 if values.dtype.kind == "i" else np.float32)
        full[: len(values)] = values
        return full

    by_cell: dict[str, tuple[NDArray[Any] | None, NDArray[Any] | None]] = {
        "element_tag": (np.repeat(model.lines.tags[mesh.lines], mesh.segments), model.shells.tags),
        "part": (np.full(len(segments), PARTS["member"]), mesh.quad_parts),
        "width": (np.repeat(mesh.widths[mesh.lines], mesh.segments), None),
        **cells,
    }
    cell_data = {}
    for name, (on_lines, on_quads) in by_cell.items():
        quads = padded(on_quads, len(mesh.quads))
        parts = padded(on_lines, len(segments)), quads[triangles], quads[~triangles]
        cell_data[name] = np.concatenate(
            parts, dtype=parts[0].dtype if on_lines is not None else quads.dtype, casting="unsafe"
        )
    point_data: dict[str, NDArray[Any]] = {
        "displacement": motion[:, :3],
        "rotation": motion[:, 3:].astype(np.float32),
        "node_tag": padded(model.tags, len(mesh.points)),
        **{name: padded(values, len(mesh.points)) for name, values in points.items()},
    }
    if mesh.site.building or len(model.shells.tags):
        point_data["normal"] = mesh.normals
    write_vtu(path, mesh.points, blocks, point_data, cell_data)


def _utilisation(mesh: Mesh, wind: WindResult) -> dict[str, tuple[Array | None, Array | None]]:
    if wind.utilisation is None:
        return {}
    return {"utilisation": (np.repeat(wind.utilisation[mesh.lines], mesh.segments), None)}


def _write_response(mesh: Mesh, wind: WindResult, response: Response, load: LoadCase | None, path: Path) -> None:
    model = mesh.model
    reactions = np.zeros(model.dofs.shape)
    reactions[model.supports] = response.reactions
    points = {"reaction_force": reactions[:, :3], "reaction_moment": reactions[:, 3:]}
    along = mesh.forces_along(response)
    forces = mesh.on_segments(along)
    cells: dict[str, tuple[Array | None, Array | None]] = {
        name: (column, None) for name, column in zip(MEMBER_FORCES, forces.T, strict=True)
    }
    if model.sections:
        at_stations = model.sections.stresses(np.repeat(mesh.lines, along.shape[1]), along.reshape(-1, 6))
        stresses = mesh.on_segments(at_stations.reshape(*along.shape[:2], -1)).T
        cells |= {name: (column, None) for name, column in zip(STRESS_ARRAYS, stresses, strict=True)}
    cells |= _utilisation(mesh, wind)
    if len(model.shells.tags):
        cells |= {name: (None, column) for name, column in zip(SHELL_FORCES, response.shell_forces.T, strict=True)}
    if load:
        points |= {"wind_force": load.nodal[:, :3], "wind_moment": load.nodal[:, 3:]}
        cells["pressure"] = None, mesh.pressures(load)
    _write(mesh, path, np.nan_to_num(response.displacements), points, cells, response)  # with no response, no warping


def write_envelope(mesh: Mesh, wind: WindResult, envelope: Envelope, path: Path) -> None:
    forces = envelope.span_forces
    moved = envelope.displacements
    cells: dict[str, tuple[Array | None, Array | None]] = {}
    for side, values, pick in (("max", forces.high, np.maximum), ("min", forces.low, np.minimum)):
        cells |= {
            f"{name}_{side}": (column, None)
            for name, column in zip(MEMBER_FORCES, mesh.along_members(values, pick).T, strict=True)
        }
    if envelope.stresses and envelope.von_mises:
        cells["stress_max"] = mesh.along_members(envelope.stresses.high)[:, 0], None
        cells["von_mises_max"] = mesh.along_members(envelope.von_mises.high[..., None])[:, 0], None
    cells |= _utilisation(mesh, wind)
    # The largest components come from different cases, so they make no shape to warp by.
    _write(
        mesh,
        path,
        np.zeros(moved.high.shape),
        {"displacement_max": moved.high[:, :3], "displacement_min": moved.low[:, :3]},
        cells,
    )


def _files(name: str, stems: Sequence[str]) -> tuple[str, list[str]]:
    """`name` is the PVD's path in the output folder, without its suffix; its steps go in a folder of that name."""
    return f"{name}.pvd", [f"{name}/{number:02d}_{stem}.vtu" for number, stem in enumerate(stems, start=1)]


def write_collection(path: Path, files: Sequence[str]) -> None:
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for step, file in enumerate(files):
        ElementTree.SubElement(collection, "DataSet", timestep=str(step), file=file)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _largest(mesh: Mesh, displacements: Array) -> float:
    corners = displacements[mesh.carriers, :3] + np.cross(displacements[mesh.carriers, 3:], mesh.arms)
    return float(np.linalg.norm(np.nan_to_num(np.vstack([displacements[:, :3], corners])), axis=1).max())


def unit_shape(mesh: Mesh, shape: Array) -> Array:
    """A mode scaled to a largest translation of one."""
    return shape / max(
        float(np.linalg.norm(mesh.motion(shape)[:, :3], axis=1).max()), 1e-3 * float(np.abs(shape).max())
    )


def modes_series(site: Site, modes: Modes) -> Series:
    mesh = Mesh.for_modes(site, modes)
    labels = [
        f"Mode {index + 1}: {frequency:.4g} Hz, {1 / frequency:.4g} s; {modes.nature(index)}"
        for index, frequency in enumerate(modes.frequencies)
    ]
    writers: list[Writer] = [partial(_write_mode, mesh, shape) for shape in modes.shapes]
    return Series("Modes", *_files("modes", ["mode"] * len(modes)), writers, [mesh], 1.0, labels)


def _write_mode(mesh: Mesh, shape: Array, path: Path) -> None:
    _write(mesh, path, unit_shape(mesh, shape), {}, {})


def wind_series(site: Site, wind: WindResult, name: str) -> Iterator[Series]:
    """`name` is the wind's own folder."""
    by_patches = {id(case.load.patches): case.load.patches for case in wind.cases}
    shared = {key: Mesh(site, patches) for key, patches in by_patches.items()}
    meshes = [shared[id(case.load.patches)] for case in wind.cases]
    drawn = [(mesh, case.response, case.load) for mesh, case in zip(meshes, wind.cases, strict=True)]
    labels = [case.name for case in wind.cases]
    writers: list[Writer] = [partial(_write_response, own, wind, response, load) for own, response, load in drawn]
    largest = max(_largest(own, response.displacements) for own, response, _ in drawn)
    yield Series(wind.name, *_files(f"{name}/cases", file_names(labels)), writers, meshes, largest, labels, wind)
    mesh = meshes[0]
    for buffeting, stem in zip(
        wind.buffeting, file_names(buffeting.label for buffeting in wind.buffeting), strict=True
    ):
        if buffeting.frames:
            frames = [Response(site.model, values) for values in buffeting.frames.values]
            labels = [
                f"{wind.name}, wind {buffeting.label}: {index * buffeting.frame_step:.2f} s"
                for index in range(len(frames))
            ]
            writers = [partial(_write_response, mesh, wind, frame, None) for frame in frames]
            files = _files(f"{name}/animation_{stem}", ["frame"] * len(frames))
            largest = max(_largest(mesh, frame.displacements) for frame in frames)
            yield Series(f"{wind.name} in time", *files, writers, [mesh], largest, labels)
