"""Reads the live OpenSees domain into a Model. Nothing here changes the domain."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wind2fe.arrays import Array, Indices, Mask, unit
from wind2fe.engine import opensees
from wind2fe.engine.linearity import Listing, read_listing
from wind2fe.errors import AnalysisError, InputError, listed
from wind2fe.model import Behaviour, Frame, Lines, Model, Shells, Ties, Up
from wind2fe.model.ground import on_ground
from wind2fe.schema.units import ModelUnits
from wind2fe.worksheet.findings import Finding

MOST_DOFS = 2_000_000
COLUMNS = {2: ([0, 1], [0, 1, 5]), 3: ([0, 1, 2], [0, 1, 2, 3, 4, 5])}
"""By ndm: where a node's degrees of freedom stand among the six, without rotations and with them."""

_BEAM = re.compile(r"Beam|Column")
_SHELL = re.compile(r"(ASD)?Shell")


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
    if not ops.getNodeTags() or not ops.getEleTags():
        raise AnalysisError("The OpenSees domain holds no model. Build one first, and do not wipe it.")
    kinds = {tag: ops.eleType(tag) for tag in sorted(ops.getEleTags())}
    ndm = len(ops.nodeCoord(ops.eleNodes(min(kinds))[0]))
    # A node with one degree of freedom is some element's own unknown, such as the strain of a wall's fibre.
    counts = {tag: count for tag in sorted(ops.getNodeTags()) if (count := ops.getNDF(tag)[0]) > 1}
    nodes = list(counts)
    tags = np.array(nodes, dtype=int)
    row = {tag: index for index, tag in enumerate(nodes)}
    if odd := [tag for tag in nodes if counts[tag] < ndm or len(ops.nodeCoord(tag)) != ndm]:
        raise InputError(
            f"Nodes {listed(odd)} are not those of a frame. Use ndm 2 with ndf 2 or 3, or ndm 3 with 3 or 6."
        )
    sliding, turning = COLUMNS[ndm]
    layout = [turning if count >= len(turning) else sliding for count in counts.values()]
    check_size(sum(counts.values()))
    if ndm == 2 and up == "z":
        raise InputError('up: a 2D model has no z axis. Write up = "y".')

    xyz = np.zeros((len(tags), 3))
    xyz[:, :ndm] = np.array([ops.nodeCoord(tag) for tag in nodes]) * units.length
    dofs, fixed = np.zeros((2, len(tags), 6), dtype=bool)
    mass = np.zeros(dofs.shape)
    for index, (tag, columns) in enumerate(zip(nodes, layout, strict=True)):
        dofs[index, columns] = True
        mass[index, columns] = ops.nodeMass(tag)[: len(columns)]
    for tag in set(ops.getFixedNodes()) & set(nodes):
        fixed[row[tag], _columns(layout[row[tag]], ops.getFixedDOFs(tag))] = True

    joints = {tag: [row[node] for node in ops.eleNodes(tag) if node in row] for tag in kinds}
    connected = np.zeros(len(tags), dtype=bool)
    connected[[node for nodes_of_one in joints.values() for node in nodes_of_one]] = True
    lines, shells, findings = _elements(ops, kinds, joints, xyz, dofs, fixed)
    lines = replace(lines, offsets=lines.offsets * units.length)
    listing = Listing(behaviour, 0) if behaviour else read_listing(kinds)
    if behaviour is None:
        findings += _history(ops, nodes, listing.behaviour)
    if listing.equation_count:
        findings.append(
            Finding.warning(
                f"The domain holds {listing.equation_count} equation constraints, and they are applied. OpenSeesPy's "
                "wipe() leaves them in place.",
                "If any belongs to an earlier model, start a new Python process.",
                code="equation-constraints",
                subject="model",
            )
        )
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
        ties=_ties(ops, row, layout, xyz, up),
        behaviour=listing.behaviour,
        damping=damping,
        inner_dofs=np.array(list(counts.values())) - dofs.sum(axis=1),
        equation_count=listing.equation_count,
        findings=tuple(findings),
        others={tag: np.array(joints[tag], dtype=int) for tag in kinds if tag not in drawn},
        stated=frozenset(key for key, value in (("up", up), ("ground", ground)) if value is not None),
    )
    return on_ground(model, ground)


def _history(ops: Any, nodes: list[int], behaviour: Behaviour) -> list[Finding]:
    """Warnings about the state that a nonlinear model is in. A linear one answers the same in any state."""
    findings = []
    if behaviour == "inelastic" and (not 0 <= ops.getTime() <= 1 + 1e-6 or any(map(any, map(ops.nodeVel, nodes)))):
        findings.append(
            Finding.warning(
                f"The model stands at time {ops.getTime():g}. If a pushover or an earthquake has run, it may be "
                f"damaged.",
                "Take the model before any such analysis.",
                code="perhaps-damaged",
                subject="model",
            )
        )
    if behaviour != "linear" and not ops.getPatterns() and not any(map(any, map(ops.nodeDisp, nodes))):
        findings.append(
            Finding.warning(
                "The model is nonlinear but carries no load, so gravity softens neither its modes nor its response.",
                "Solve gravity first, in a pattern that holds no lateral load.",
                code="gravity-unsolved",
                subject="model",
            )
        )
    return findings


def _columns(layout: list[int], dofs: Sequence[int]) -> list[int]:
    """Where a node's degrees of freedom, counted from 1, stand among the six. Those beyond a frame's are left out."""
    return [layout[dof - 1] for dof in dofs if dof <= len(layout)]


def _elements(
    ops: Any, kinds: dict[int, str], joints: dict[int, list[int]], xyz: Array, dofs: Mask, fixed: Mask
) -> tuple[Lines, Shells, list[Finding]]:
    """Class names only say how to draw an element. What its forces mean is verified when the model is solved."""
    line_tags = np.array([tag for tag in kinds if len(joints[tag]) == 2], dtype=int)
    shell_tags = [tag for tag, kind in kinds.items() if len(joints[tag]) in (3, 4) and _SHELL.match(kind)]
    undrawn = defaultdict(list)
    for tag in sorted(set(kinds) - {*line_tags.tolist(), *shell_tags}):
        undrawn[kinds[tag]].append(tag)
    findings = [
        Finding.note(
            f"{kind} elements ({listed(tags)}) are analysed, but not drawn, and their forces are not read.",
            "For their forces, apply a case to your own model.",
            code="undrawn-elements",
            subject=kind,
        )
        for kind, tags in undrawn.items()
    ]

    ends = np.array([joints[tag] for tag in line_tags.tolist()], dtype=int).reshape(-1, 2)
    line_kinds = np.array([kinds[tag] for tag in line_tags.tolist()], dtype=str)
    spans = xyz[ends[:, 1]] - xyz[ends[:, 0]]
    can_bend = dofs[ends, 5].all(axis=1) & (np.linalg.norm(spans, axis=1) > 1e-9)
    is_beam = can_bend & np.isin(line_kinds, [kind for kind in set(line_kinds) if _BEAM.search(kind)])
    axes, tells_axes = _axes(ops, line_tags, spans)
    turning = np.full(len(line_tags), np.nan)
    for row in np.flatnonzero(fixed[ends, 3:].any(axis=(1, 2))):
        told = np.array(ops.eleResponse(int(line_tags[row]), "basicStiffness"))
        diagonal = told[:: round(len(told) ** 0.5) + 1]
        if len(diagonal) > is_beam[row]:  # a beam's first term is axial; a spring is a pin if any of its terms is
            turning[row] = diagonal[1:].max() if is_beam[row] else diagonal.min()
    none = np.zeros((len(line_tags), 2, 2), dtype=bool)
    lines = Lines(
        tags=line_tags,
        ends=ends,
        axes=axes,
        is_beam=is_beam,
        kinds=line_kinds,
        tells_axes=tells_axes,
        turning_stiffness=turning,
        offsets=_joint_offsets(ops, line_tags, is_beam),
        stiffness=np.full((len(line_tags), 3), np.nan),
        mass=np.zeros(len(line_tags)),
        unread=none[:, 0, 0],
        released=none,
        has_p_delta=none[:, 0, 0],
    )

    corners = np.array([(joints[tag] + joints[tag][-1:])[:4] for tag in shell_tags], dtype=int).reshape(-1, 4)
    shell_kinds = np.array([kinds[tag] for tag in shell_tags], dtype=str)
    shells = Shells(np.array(shell_tags, dtype=int), corners, shell_kinds, np.zeros((len(corners), 8), dtype=bool))
    return lines, shells, findings


def _joint_offsets(ops: Any, tags: Indices, is_beam: Mask) -> Array:
    """In the model's own units."""
    offsets = np.zeros((len(tags), 6))
    for line, tag in zip(np.flatnonzero(is_beam).tolist(), tags[is_beam].tolist(), strict=True):
        if len(told := ops.eleResponse(tag, "offsets")) == 6:
            offsets[line] = told
    return offsets.reshape(-1, 2, 3)


def _axes(ops: Any, tags: Indices, spans: Array) -> tuple[Array, Mask]:
    """Each line's own axes, and whether it tells them. If not, x runs along it, or along the model's x."""
    x = unit(np.where(np.linalg.norm(spans, axis=1, keepdims=True) > 1e-9, spans, [1.0, 0, 0]))
    y = np.cross(np.where(np.abs(x[:, 2:]) > 0.999, [1.0, 0, 0], [0, 0, 1.0]), x)
    tells = np.zeros(len(tags), dtype=bool)
    for index, tag in enumerate(tags.tolist()):
        told = ops.eleResponse(tag, "xaxis"), ops.eleResponse(tag, "yaxis")
        if len(told[0]) == len(told[1]) == 3 and any(told[0]) and any(told[1]):
            x[index], y[index] = told
            tells[index] = True
    x = unit(x)
    z = unit(np.cross(x, y))
    return np.stack([x, np.cross(z, x), z], axis=1), tells


def _ties(ops: Any, row: dict[int, int], layout: Sequence[list[int]], xyz: Array, up: Up | None) -> Ties:
    pairs = []
    columns = []
    dropped = {}
    for master in sorted(set(ops.getRetainedNodes()) & set(row)):
        slaves = sorted(set(ops.getConstrainedNodes(master)) & set(row))
        # Each query scans every constraint, so a large floor is asked once. The solver checks each tie as it moves.
        shared = sorted(set(ops.getRetainedDOFs(master))) if len(slaves) > 30 else []
        normal = {(1, 2, 6): 2, (1, 3, 5): 1, (2, 3, 4): 0}.get(tuple(shared))
        for slave in slaves:
            own = layout[row[slave]]
            offsets = xyz[row[slave]] - xyz[row[master]]
            is_on_floor = normal is not None and len(own) == 6 and offsets[normal] == 0
            tied = shared if is_on_floor else ops.getConstrainedDOFs(slave, master)
            if tied == [1, 1, 1]:  # how OpenSeesPy 3.7 lists a node that it left out of a diaphragm
                dropped[slave] = abs(offsets[1 if up == "y" else 2])
            pairs.append((row[slave], row[master]))
            columns.append(_columns(own, tied))
    if dropped:  # any analysis would corrupt OpenSees' memory
        raise AnalysisError(
            f"Nodes {listed(dropped)} lie off the plane of their diaphragm's master, by up to "
            f"{max(dropped.values()):.3g} m, so OpenSeesPy 3.7 leaves them untied. Give them its exact height."
        )
    dofs = np.zeros((len(pairs), 6), dtype=bool)
    for index, tied in enumerate(columns):
        dofs[index, tied] = True
    rows = np.array(pairs, dtype=int).reshape(-1, 2)
    return Ties(rows[:, 0], rows[:, 1], dofs, np.zeros(len(pairs), dtype=bool))
