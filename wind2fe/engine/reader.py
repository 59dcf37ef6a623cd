"""Reads the live OpenSees domain into a Model. Nothing here changes the domain."""

import re
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from wind2fe.arrays import Array, Indices, Mask, unit
from wind2fe.engine import isolation, opensees
from wind2fe.errors import AnalysisError, InputError, listed
from wind2fe.ground import on_ground
from wind2fe.model import Behaviour, Frame, Lines, Model, Shells, Ties, Up
from wind2fe.units import ModelUnits

MOST_DOFS = 2_000_000
COLUMNS = {(2, 2): [0, 1], (2, 3): [0, 1, 5], (3, 3): [0, 1, 2], (3, 6): [0, 1, 2, 3, 4, 5]}
"""By (ndm, ndf): where a node's degrees of freedom stand among the six."""

_BEAM = re.compile(r"(Mod)?Elastic(Timoshenko)?Beam|(Elastic)?ForceBeamColumn|DispBeamColumn|MixedBeamColumn")
_LINK = re.compile(r"(Corot)?Truss|ZeroLength(Section)?$|TwoNodeLink")
_SHELL = re.compile(r"(ASD)?Shell(?!MITC9)")
_ELASTIC_ELEMENT = re.compile(f"{_BEAM.pattern}|{_LINK.pattern}|{_SHELL.pattern}")
_ELASTIC_PART = re.compile(
    r"Elastic(Material|(Shear|Tube|WarpingShear)?Section[23]d|(Membrane)?PlateSection|Isotropic\w*)$"
    r"|(N?D?FiberSection|SectionAggregator|Parallel|Series|LayeredShell|MembranePlateFiber|PlateFiber)\w*$"
)


def check_size(dofs: int) -> None:
    if dofs > MOST_DOFS:
        raise InputError(
            f"structure: {dofs:,} degrees of freedom are more than the limit of {MOST_DOFS:,}. Use fewer nodes."
        )


def read_model(
    units: ModelUnits, up: Up | None, damping: float, ground: float | None = None, behaviour: Behaviour | None = None
) -> Model:
    """`behaviour` is slow to find out, so a caller that knows it, or does not need it, can give it."""
    ops = opensees.load()
    tags = np.array(sorted(ops.getNodeTags()), dtype=int)
    if not len(tags) or not ops.getEleTags():
        raise AnalysisError("The OpenSees domain holds no model. Build one first, and do not wipe it.")
    nodes = tags.tolist()
    row = {tag: index for index, tag in enumerate(nodes)}
    ndm = len(ops.nodeCoord(nodes[0]))
    layout = [COLUMNS.get((ndm, ops.getNDF(tag)[0]), []) for tag in nodes]
    if odd := [tag for tag, columns in zip(nodes, layout, strict=True) if not columns]:
        raise InputError(
            f"Nodes {listed(odd)} are not those of a frame. Use ndm 2 with ndf 2 or 3, or ndm 3 with 3 or 6."
        )
    check_size(sum(map(len, layout)))
    if ndm == 2 and up == "z":
        raise InputError('up: a 2D model has no z axis. Write up = "y".')

    xyz = np.zeros((len(tags), 3))
    xyz[:, :ndm] = np.array([ops.nodeCoord(tag) for tag in nodes]) * units.length
    dofs, fixed = np.zeros((2, len(tags), 6), dtype=bool)
    mass = np.zeros(dofs.shape)
    for index, (tag, columns) in enumerate(zip(nodes, layout, strict=True)):
        dofs[index, columns] = True
        mass[index, columns] = ops.nodeMass(tag)
    for tag in set(ops.getFixedNodes()):
        fixed[row[tag], [layout[row[tag]][dof - 1] for dof in ops.getFixedDOFs(tag)]] = True

    kinds = {tag: ops.eleType(tag) for tag in sorted(ops.getEleTags())}
    joints = {tag: [row[node] for node in ops.eleNodes(tag)] for tag in kinds}
    connected = np.zeros(len(tags), dtype=bool)
    connected[[node for nodes_of_one in joints.values() for node in nodes_of_one]] = True
    lines, shells, warnings = _elements(ops, kinds, joints, xyz)
    if behaviour is None:
        behaviour = _behaviour(ops, kinds)
        warnings += _history(ops, nodes, behaviour)
    drawn = {*lines.tags.tolist(), *shells.tags.tolist()}
    model = Model(
        units=units,
        frame=Frame.upright(up or ("y" if ndm == 2 else "z")),
        ndm=ndm,
        tags=tags,
        xyz=xyz,
        dofs=dofs,
        fixed=fixed,
        nodal_mass=mass * units.mass * np.repeat([1, units.length**2], 3),
        connected=connected,
        lines=lines,
        shells=shells,
        ties=_ties(ops, row, layout, up),
        behaviour=behaviour,
        damping=damping,
        warnings=tuple(warnings),
        others={tag: np.array(joints[tag], dtype=int) for tag in kinds if tag not in drawn},
        stated=frozenset(key for key, value in (("up", up), ("ground", ground)) if value is not None),
    )
    return on_ground(model, ground)


def _history(ops: Any, nodes: list[int], behaviour: Behaviour) -> list[str]:
    """Doubts about the state that a nonlinear model is in. A linear one answers the same in any state."""
    doubts = []
    if behaviour == "inelastic" and (not 0 <= ops.getTime() <= 1 + 1e-6 or any(map(any, map(ops.nodeVel, nodes)))):
        doubts.append(
            f"The model stands at time {ops.getTime():g}. If a pushover or an earthquake has run, it may be damaged."
        )
    if behaviour != "linear" and (idle := [tag for tag in ops.getPatterns() if not ops.getLoadFactor(tag)]):
        doubts.append(f"Load patterns {listed(idle)} have not been applied. If they are gravity, solve them first.")
    if behaviour != "linear" and not ops.getPatterns():
        doubts.append(
            "The model is nonlinear but carries no load, so gravity softens neither its modes nor its response. "
            "Solve gravity first, in a pattern that holds no lateral load."
        )
    return doubts


def _elements(
    ops: Any, kinds: dict[int, str], joints: dict[int, list[int]], xyz: Array
) -> tuple[Lines, Shells, list[str]]:
    by_kind = defaultdict(list)
    for tag, kind in kinds.items():
        by_kind[kind].append(tag)
    beams, links, shells, warnings = set(), set(), [], []
    for kind, tags in by_kind.items():
        sizes = {len(joints[tag]) for tag in tags}
        if _BEAM.match(kind) and len(ops.eleResponse(tags[0], "localForce")) in (6, 12):
            beams |= set(tags)
        elif _SHELL.match(kind) and sizes <= {3, 4}:
            shells += tags
            if not ops.eleResponse(tags[0], "stresses"):
                warnings.append(f"Forces cannot be read from {kind} elements ({listed(tags)}); they are shown as zero.")
        elif sizes == {2} and ops.eleForce(tags[0]):
            links |= set(tags)
        else:
            warnings.append(
                f"{kind} elements ({listed(tags)}) are analysed, but not drawn, and their forces are not read."
            )
    line_tags = np.array(sorted(beams | links), dtype=int)
    ends = np.array([joints[tag] for tag in line_tags.tolist()], dtype=int).reshape(-1, 2)
    is_beam = np.isin(line_tags, list(beams))
    corners = np.array([(joints[tag] + joints[tag][-1:])[:4] for tag in shells], dtype=int).reshape(-1, 4)
    axes = _axes(ops, line_tags, is_beam, xyz[ends[:, 1]] - xyz[ends[:, 0]])
    return Lines(line_tags, ends, axes, is_beam), Shells(np.array(shells, dtype=int), corners), warnings


def _axes(ops: Any, tags: Indices, is_beam: Mask, spans: Array) -> Array:
    """A beam's own axes. Other lines take x along their length, and a spring of no length the model's axes."""
    x = unit(np.where(np.linalg.norm(spans, axis=1, keepdims=True) > 1e-9, spans, [1.0, 0, 0]))
    y = np.cross(np.where(np.abs(x[:, 2:]) > 0.999, [1.0, 0, 0], [0, 0, 1.0]), x)
    for index in np.flatnonzero(is_beam):
        y[index] = ops.eleResponse(int(tags[index]), "ylocal") or y[index]
    z = unit(np.cross(x, y))
    return np.stack([x, np.cross(z, x), z], axis=1)


def _ties(ops: Any, row: dict[int, int], layout: Sequence[list[int]], up: Up | None) -> Ties:
    pairs, columns = [], []
    for master in sorted(set(ops.getRetainedNodes())):
        slaves = sorted(set(ops.getConstrainedNodes(master)))
        # Each query scans every constraint, so a large floor is asked once. The solver checks each tie as it moves.
        shared = sorted(set(ops.getRetainedDOFs(master))) if len(slaves) > 30 else []
        for slave in slaves:
            own = layout[row[slave]]
            whole_floor = len(shared) == 3 and len(own) == 6
            tied = shared if whole_floor else ops.getConstrainedDOFs(slave, master)
            if tied == [1, 1, 1]:  # how OpenSeesPy 3.7 lists a node that it left out of a diaphragm, as off its plane
                tied = [1, 3, 5] if up == "y" else [1, 2, 6]
            pairs.append((row[slave], row[master]))
            columns.append([own[dof - 1] for dof in tied])
    dofs = np.zeros((len(pairs), 6), dtype=bool)
    for index, tied in enumerate(columns):
        dofs[index, tied] = True
    rows = np.array(pairs, dtype=int).reshape(-1, 2)
    return Ties(rows[:, 0], rows[:, 1], dofs, np.zeros(len(pairs), dtype=bool))


def _listing(ops: Any, without: Sequence[int] = ()) -> str:
    for tag in without:
        ops.remove("element", tag)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.json"
        ops.printModel("-JSON", "-file", str(path))
        return path.read_text(errors="replace")


def _behaviour(ops: Any, kinds: dict[int, str]) -> Behaviour:
    """Linear only if everything in the model is known to be. The listing can be invalid JSON, so it is searched."""
    element_kinds, plain = set(kinds.values()), [tag for tag, kind in kinds.items() if kind.startswith("ElasticBeam")]
    # Listing is slow, and elastic beams add nothing to it, so a copy of a large model is listed without them.
    is_quicker = len(plain) > 2000 and isolation.can_fork()
    listing = isolation.forked(lambda _: _listing(ops, plain)) if is_quicker else _listing(ops)
    properties = listing[listing.find('"uniaxialMaterials"') : listing.find('"geometry"')]
    parts, _, transformations = properties.partition('"crdTransformations"')
    entries = [line.strip(" \t,") for line in parts.splitlines()]
    elastic = (
        all(_ELASTIC_ELEMENT.match(kind) for kind in element_kinds)
        and all(_ELASTIC_PART.match(kind) for kind in re.findall(r'"type": "([^"]*)"', parts))
        and all(not entry or entry[0] in '{}[]"' for entry in entries)  # some materials print prose
        and all(pos == neg for pos, neg in re.findall(r'"Epos": ([^,]*), "Eneg": ([^,]*),', parts))
        and set(re.findall(r'"material": "(\d+)"', listing)) <= set(re.findall(r'"name": "(\d+)"', parts))
    )
    if not elastic:
        return "inelastic"
    curved = re.search("PDelta|Corot", transformations) or any(re.search("Corot|NL", kind) for kind in element_kinds)
    return "geometrically nonlinear" if curved else "linear"
