"""Writes one VTU file.

meshio would do, but it has no setting for compression and compresses the same geometry again for every case, which
made writing slower than solving.
"""

import base64
import functools
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

CELL_TYPES = {"vertex": 1, "line": 3, "triangle": 5, "quad": 9}
Arrays = Mapping[str, NDArray[Any]]
"""By name. The names are wind2fe's own, and need no escaping."""


def write_vtu(
    path: Path, points: NDArray[Any], cells: Sequence[tuple[str, NDArray[Any]]], point_data: Arrays, cell_data: Arrays
) -> None:
    """`cells` holds the corners of each type of cell in turn, and `cell_data` runs through all of them."""
    counts = [len(corners) for _, corners in cells]
    topology: Arrays = {
        "connectivity": np.concatenate([corners.ravel() for _, corners in cells]).astype(np.int32),
        "offsets": np.repeat([corners.shape[1] for _, corners in cells], counts).cumsum().astype(np.int32),
        "types": np.repeat([CELL_TYPES[kind] for kind, _ in cells], counts).astype(np.uint8),
    }
    groups: dict[str, Arrays] = {
        "Points": {"Points": points},
        "Cells": topology,
        "PointData": point_data,
        "CellData": cell_data,
    }
    lines = [
        '<?xml version="1.0"?>',
        '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian" compressor="vtkZLibDataCompressor">',
        f'<UnstructuredGrid><Piece NumberOfPoints="{len(points)}" NumberOfCells="{sum(counts)}">',
    ]
    for tag, arrays in groups.items():
        lines += [f"<{tag}>", *(_element(name, values) for name, values in arrays.items()), f"</{tag}>"]
    path.write_text("\n".join([*lines, "</Piece></UnstructuredGrid></VTKFile>\n"]), encoding="ascii")


def _element(name: str, values: NDArray[Any]) -> str:
    kind = {"f": "Float", "i": "Int", "u": "UInt"}[values.dtype.kind] + str(8 * values.itemsize)
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    data = _encoded(values.astype(values.dtype.newbyteorder("<"), copy=False).tobytes())
    return f'<DataArray type="{kind}" Name="{name}"{components} format="binary">{data}</DataArray>'


@functools.lru_cache(maxsize=32)  # about one file's arrays, so that those which the next file shares are found again
def _encoded(raw: bytes) -> str:
    """One compressed block, after its count, its size twice, and its compressed size."""
    packed = zlib.compress(raw, 2)
    header = np.array([1, len(raw), len(raw), len(packed)], dtype="<u4")
    return (base64.b64encode(header.tobytes()) + base64.b64encode(packed)).decode()
