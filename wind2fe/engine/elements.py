"""Reads member and shell forces, and verifies each class's own report against the forces that it puts on its nodes."""

from dataclasses import dataclass, replace
from itertools import chain, repeat

import numpy as np
from scipy.spatial.transform import Rotation

from wind2fe.arrays import Array, Indices, Mask, Names, unit
from wind2fe.engine import opensees
from wind2fe.errors import listed
from wind2fe.model import Model
from wind2fe.worksheet.findings import Finding

AGREES = 0.02
"""Of a member's forces. Its local and global end forces may differ by this much, as its axes turn under gravity."""
SHELL_AGREES = 0.25
"""Of a shell's resultants. The mean of its Gauss points is not quite what its nodal forces give."""
STIRRED = 1e-6
"""Of the largest force. An element that the probe loads less than this tells nothing."""
SHELL_GROUPS = (slice(0, 3), slice(3, 6), slice(6, 8))
"""Membrane forces, moments and transverse shears."""
ON_CUTS = np.array([[-1.0], [1.0]])
"""By end: from forces on the element to forces on a cut."""


@dataclass(frozen=True, eq=False)
class Sources:
    """Where each force is read from. The rest are worked out from the elements' forces on their nodes."""

    is_local: Mask
    """By line: whether its `localForce` is used."""
    is_stressed: Mask
    """By shell: whether its `stresses` are used."""
    is_spring: Mask
    """By line: whether it carries shear over a distance with no moments to balance it."""

    @classmethod
    def trusting(cls, model: Model) -> "Sources":
        lines = model.lines
        return cls(lines.is_beam, np.ones(len(model.shells.tags), dtype=bool), np.zeros_like(lines.is_beam))


@dataclass(frozen=True, eq=False)
class Reports:
    """All that the elements say of their forces, in SI units; NaN where one says nothing."""

    on_lines: Array
    """(line, end, 6): on the element, in the model's axes."""
    local: Array
    basic: Array
    """The local forces again, from `basicForce`; read only for beams that do not tell their axes."""
    on_shells: Array
    """(shell, corner, 6)."""
    stresses: Array

    @classmethod
    def read(cls, model: Model) -> "Reports":
        lines, shells = np.arange(len(model.lines.tags)), np.arange(len(model.shells.tags))
        of_lines = _on_lines(model, lines), _local(model, lines), _from_basic(model)
        return cls(*of_lines, _on_shells(model, shells), _stresses(model, shells))

    def __sub__(self, other: "Reports") -> "Reports":
        return Reports(*(getattr(self, name) - values for name, values in vars(other).items()))


def member_forces(model: Model, sources: Sources) -> tuple[Array, Array]:
    """Forces on the cuts (line, end, 6), and the total moment by which the springs' end forces do not balance."""
    local = np.flatnonzero(sources.is_local)
    others = np.flatnonzero(~sources.is_local)
    forces = np.zeros((len(model.lines.tags), 2, 6))
    forces[local] = _local(model, local)
    on_lines = _on_lines(model, others)
    forces[others] = _turned(on_lines, model.lines.axes[others])
    springs = sources.is_spring[others]
    couple = np.cross(model.spans[others][springs], on_lines[springs, 1, :3]).sum(axis=0)
    return np.nan_to_num(forces) * ON_CUTS, couple


def from_reports(model: Model, sources: Sources, reports: Reports) -> Array:
    """The same forces on the cuts, from what the elements said earlier."""
    forces = np.where(sources.is_local[:, None, None], reports.local, _turned(reports.on_lines, model.lines.axes))
    return np.asarray(np.nan_to_num(forces) * ON_CUTS)


def shell_forces(model: Model, sources: Sources) -> Array:
    told = np.flatnonzero(sources.is_stressed)
    untold = np.flatnonzero(~sources.is_stressed)
    forces = np.zeros((len(model.shells.tags), 8))
    forces[told] = _stresses(model, told)
    forces[untold] = _resultants(model, untold, _on_shells(model, untold))
    return np.nan_to_num(forces)


def end_forces(basic: Array, lengths: Array) -> Array:
    """On the element (line, end, 6), by statics from its basic forces (line, 6)."""
    n, mz_i, mz_j, my_i, my_j, t = basic.T
    vy = (mz_i + mz_j) / lengths
    vz = -(my_i + my_j) / lengths
    return np.transpose([[-n, vy, vz, -t, my_i, mz_i], [n, -vy, -vz, t, my_j, mz_j]], (2, 0, 1))


def verify(model: Model, probed: Reports, nodal: Array) -> tuple[Model, Sources]:
    """Decides from the response to a random load. `nodal` is what the elements together must put on each node."""
    lines = model.lines
    shells = model.shells
    is_wrong = _unbalanced_nodes(model, probed, nodal)
    unread_lines = np.isnan(probed.on_lines).any(axis=(1, 2)) | _blamed(lines.kinds, is_wrong[lines.ends])
    unread_shells = np.isnan(probed.on_shells).any(axis=(1, 2)) | _blamed(shells.kinds, is_wrong[shells.corners])

    axes = _measured_axes(model, probed)
    turned = _turned(np.nan_to_num(probed.on_lines), axes)
    is_local = lines.is_beam & ~unread_lines & _by_class(lines.kinds, *_agreement(model, probed.local, turned))
    if model.ndm == 3:  # a beam whose axes are neither told nor shown would have its two bending moments mixed
        is_shown = _by_class(lines.kinds, *_agreement(model, probed.basic, turned))
        unread_lines |= lines.is_beam & ~(lines.tells_axes | is_local | is_shown)
    is_stressed = _verified_stresses(model, probed)

    moments = np.abs(np.where(is_local[:, None, None], probed.local, turned)[..., 4:])
    released = lines.is_beam[:, None, None] & (moments <= 1e-9 * np.abs(turned).max(axis=(1, 2), keepdims=True))
    findings = [
        Finding.warning(
            f"The forces of {kind} elements ({listed(part.tags[unread & (part.kinds == kind)])}) cannot be read, or do "
            "not balance their nodes. They are shown as missing.",
            "For their forces, apply a case to your own model.",
            code="unread-forces",
            subject=str(kind),
        )
        for part, unread in ((lines, unread_lines), (shells, unread_shells))
        for kind in np.unique(part.kinds[unread])
    ]
    # A thin triangle reports no transverse shear, and its nodal forces give a poor one.
    lacks_shear = (shells.corners[:, 3] == shells.corners[:, 2]) & ~probed.stresses[:, 6:].any(axis=1) & ~is_stressed
    findings += [
        Finding.note(
            f"{kind} elements have no transverse shear. It is shown as missing.",
            "If you need it, use four-node shells.",
            code="unread-shear",
            subject=str(kind),
        )
        for kind in np.unique(shells.kinds[lacks_shear])
    ]
    model = replace(
        model,
        lines=replace(lines, axes=axes, unread=unread_lines, released=released),
        shells=replace(shells, unread=unread_shells[:, None] | np.outer(lacks_shear, np.arange(8) >= 6)),
        findings=(*model.findings, *findings),
    )
    return model, Sources(is_local, is_stressed, _are_springs(model, probed.on_lines) & ~unread_lines)


def _answers(tags: Indices, name: str, sizes: Indices) -> Array:
    """The elements' responses in one row. An answer of the wrong length is NaN."""
    answers = list(map(opensees.load().eleResponse, tags.tolist(), repeat(name)))
    if list(map(len, answers)) != sizes.tolist():
        answers = [one if len(one) == size else [np.nan] * size for one, size in zip(answers, sizes, strict=True)]
    return np.fromiter(chain.from_iterable(answers), float)


def _on_nodes(model: Model, tags: Indices, dofs: Mask) -> Array:
    """`dofs` are those of each element's nodes. An element with nodes of its own lists their forces last."""
    sizes = dofs.sum(axis=(1, 2)).tolist()
    answers = (opensees.load().eleForce(tag) or [] for tag in tags.tolist())
    rows = (one[:size] if len(one) >= size else [np.nan] * size for one, size in zip(answers, sizes, strict=True))
    forces = np.zeros(dofs.shape)
    forces[dofs] = np.fromiter(chain.from_iterable(rows), float)
    return forces * model.units.loads


def _on_lines(model: Model, rows: Indices) -> Array:
    return _on_nodes(model, model.lines.tags[rows], model.dofs[model.lines.ends[rows]])


def _on_shells(model: Model, rows: Indices) -> Array:
    corners = model.shells.corners[rows]
    dofs = model.dofs[corners]
    dofs[corners[:, 3] == corners[:, 2], 3] = False  # a triangle
    return _on_nodes(model, model.shells.tags[rows], dofs)


def _local(model: Model, rows: Indices) -> Array:
    columns = [0, 1, 2, 3, 4, 5] if model.ndm == 3 else [0, 1, 5]
    answers = _answers(model.lines.tags[rows], "localForce", np.full(len(rows), 2 * len(columns)))
    forces = np.zeros((len(rows), 2, 6))
    forces[..., columns] = answers.reshape(-1, 2, len(columns))
    return forces * model.units.loads


def _from_basic(model: Model) -> Array:
    forces = np.full((len(model.lines.tags), 2, 6), np.nan)
    rows = np.flatnonzero(model.lines.is_beam & ~model.lines.tells_axes & (model.ndm == 3))
    basic = _answers(model.lines.tags[rows], "basicForce", np.full(len(rows), 6)).reshape(-1, 6)
    forces[rows] = end_forces(basic, model.lengths[rows] / model.units.length)
    return np.asarray(forces * model.units.loads)


def _stresses(model: Model, rows: Indices) -> Array:
    answers = (opensees.load().eleResponse(tag, "stresses") for tag in model.shells.tags[rows].tolist())
    means = [
        np.reshape(one, (-1, 8)).mean(axis=0) if one and len(one) % 8 == 0 else np.full(8, np.nan) for one in answers
    ]
    per_width = model.units.force / np.repeat([model.units.length, 1, model.units.length], [3, 3, 2])
    return np.asarray(np.reshape(means, (-1, 8)) * per_width)


def _turned(forces: Array, axes: Array) -> Array:
    """Forces and moments (element, node, 6) in each element's own axes."""
    vectors = forces.reshape(len(forces), 2 * forces.shape[1], 3)
    return np.asarray(np.einsum("eij,ekj->eki", axes, vectors).reshape(forces.shape))


def _resultants(model: Model, rows: Indices, on_nodes: Array) -> Array:
    """Each shell's mean resultants, by the virtual work of its nodal forces in uniform strains and curvatures."""
    corners = model.shells.corners[rows]
    points = model.xyz[corners]
    is_triangle = (corners[:, 3] == corners[:, 2])[:, None]
    normals = np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1])
    along = np.where(is_triangle, 0, points[:, 2] - points[:, 3]) + points[:, 1] - points[:, 0]
    axes = unit(np.stack([along, np.cross(normals, along), normals], axis=1))
    centres = np.where(is_triangle, points[:, :3].mean(axis=1), points.mean(axis=1))
    x, y, _ = np.einsum("eij,ekj->iek", axes, points - centres[:, None])
    fx, fy, fz, mx, my, _ = np.moveaxis(_turned(on_nodes, axes), 2, 0)
    works = [
        fx * x,
        fy * y,
        (fx * y + fy * x) / 2,
        my * x - fz * x**2 / 2,
        -mx * y - fz * y**2 / 2,
        (my * y - mx * x - fz * x * y) / 2,
        fz * x,
        fz * y,
    ]
    return np.asarray(np.sum(works, axis=2).T / (np.linalg.norm(normals, axis=1, keepdims=True) / 2))


def _unbalanced_nodes(model: Model, probed: Reports, nodal: Array) -> Array:
    """By node: 1 where the elements' forces do not add up, 0 where they do, and NaN where that cannot be told."""
    total, sizes = np.zeros((2, *nodal.shape))
    for nodes, forces in ((model.lines.ends, probed.on_lines), (model.shells.corners, probed.on_shells)):
        np.add.at(total, nodes, forces)
        np.add.at(sizes, nodes, np.abs(forces))
    weights = model.load_weights.reshape(-1, 6)
    errors = np.abs((total - nodal) * weights).max(axis=1)
    scale = np.maximum((sizes + np.abs(nodal)) * weights, 0).max(axis=1)
    for nodes in model.others.values():
        errors[nodes] = np.nan
    return np.where(np.isnan(errors), np.nan, errors > AGREES * scale + STIRRED * np.nanmax(scale, initial=0))


def _blamed(kinds: Names, is_wrong: Array) -> Mask:
    """The elements of each class at most of whose nodes the forces do not add up."""
    told = ~np.isnan(is_wrong)
    return ~_by_class(kinds, np.nansum(is_wrong, axis=1) <= told.sum(axis=1) / 2, np.asarray(told.any(axis=1)))


def _by_class(kinds: Names, passes: Mask, tells: Mask) -> Mask:
    """By element: whether most of those of its class that tell anything pass."""
    labels = np.unique(kinds, return_inverse=True)[1]
    return (
        np.asarray(2 * np.bincount(labels, passes & tells) >= np.bincount(labels, tells))[labels]
        if len(labels)
        else passes
    )


def _agreement(model: Model, local: Array, turned: Array) -> tuple[Mask, Mask]:
    """By line: whether its local forces are its global ones in its own axes, and whether the probe stirred it.

    P-Delta adds to the global shears, and joint offsets to the global moments, so either may differ, but not both;
    and then the local shear must still point the way that the local moments demand.
    """
    lengths = np.maximum(np.linalg.norm(model.spans, axis=1), 1e-9)
    weights = np.where(np.arange(6) < 3, 1, 1 / lengths[:, None])[:, None]
    sizes = np.abs(turned * weights).max(axis=(1, 2), initial=0)
    matches = np.abs((local - turned) * weights).max(axis=1) <= AGREES * sizes[:, None]
    in_shear = matches[:, 1:3].all(axis=1)
    in_moment = matches[:, 3:].all(axis=1)
    shear = local[:, 0, 1:3]
    demanded = local[:, :, [5, 4]].sum(axis=1) * [1, -1]
    scale = np.linalg.norm(shear, axis=1) / np.maximum(np.linalg.norm(demanded, axis=1), 1e-300)
    is_balanced = np.linalg.norm(shear - scale[:, None] * demanded, axis=1) <= AGREES * sizes
    agrees = matches[:, 0] & (in_shear & in_moment | (in_shear | in_moment) & is_balanced)
    return agrees, (sizes > STIRRED * sizes.max(initial=0)) | np.isnan(local).any(axis=(1, 2))


def _measured_axes(model: Model, probed: Reports) -> Array:
    """An element that does not tell its axes still shows them: they turn its global forces into its local ones."""
    lines = model.lines
    axes = lines.axes.copy()
    # Some classes list their local forces in an order of their own, but their basic forces in the usual one.
    is_usual = np.isclose(probed.basic[:, 1, 0], np.einsum("ej,ej->e", axes[:, 0], probed.on_lines[:, 1, :3]), AGREES)
    own = np.where(is_usual[:, None, None], probed.basic, probed.local)
    for row in np.flatnonzero(~lines.tells_axes & np.isfinite(own + probed.on_lines).all(axis=(1, 2))):
        local = own[row].reshape(4, 3)
        world = probed.on_lines[row].reshape(4, 3)
        sizes = np.linalg.norm(world, axis=1)
        told = (sizes > STIRRED * sizes.max()) & (np.abs(np.linalg.norm(local, axis=1) - sizes) < AGREES * sizes)
        if told.any() and not np.allclose(unit(local[told]), unit(world[told]) @ axes[row].T, atol=AGREES):
            # The assumed axes, weighted lightly, settle what the forces leave open.
            weights = np.append(np.ones(told.sum()), np.full(3, 1e-6))
            pairs = np.vstack([unit(local[told]), np.eye(3)]), np.vstack([unit(world[told]), axes[row]])
            axes[row] = Rotation.align_vectors(*pairs, weights)[0].as_matrix()
    return axes


def _verified_stresses(model: Model, probed: Reports) -> Mask:
    """Sizes are compared, since the classes differ in their signs and may be given axes of their own."""
    worked_out = _resultants(model, np.arange(len(model.shells.tags)), probed.on_shells)
    verified = np.ones(len(worked_out), dtype=bool)
    for group in SHELL_GROUPS:
        weights = np.array([1, 1, 2**0.5])[: group.stop - group.start]
        told, expected = (np.linalg.norm(one[:, group] * weights, axis=1) for one in (probed.stresses, worked_out))
        is_stirred = (expected > STIRRED * np.nanmax(expected, initial=0)) | np.isnan(told)
        verified &= _by_class(model.shells.kinds, np.abs(told - expected) <= SHELL_AGREES * expected, is_stirred)
    return verified


def _are_springs(model: Model, on_lines: Array) -> Mask:
    """A truss also has shear with no moments, but that is its true P-Delta."""
    forces = np.nan_to_num(on_lines)
    couples = np.linalg.norm(np.cross(model.spans, forces[:, 1, :3]), axis=1)
    moments = np.linalg.norm(forces[:, :, 3:].sum(axis=1), axis=1)
    is_truss = np.char.find(model.lines.kinds, "Truss") >= 0
    return np.asarray(~model.lines.is_beam & ~is_truss & (moments < STIRRED * couples))
