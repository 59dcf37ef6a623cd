"""Natural modes from two operations that OpenSees supplies: a static solve, and mass times a vector.

OpenSees' own eigensolvers fail or return junk on repeated frequencies and on models with few masses, and cannot
share the static factorisation. SciPy's `eigsh` silently drops copies of a frequency that three modes share, and needs
more masses than modes. Its `lobpcg` gets both right, but takes twice the solves, and looks at one end of the spectrum
only, so it would miss the negative mode of a model that buckles. Hence this block Lanczos iteration.
"""

from collections.abc import Callable

import numpy as np

from wind2fe.arrays import Array, Mask, rigid_motion
from wind2fe.engine import constraints
from wind2fe.errors import Buckles, listed
from wind2fe.model import Model
from wind2fe.model.modes import EQUAL, Modes

Operator = Callable[[Array], Array]
BLOCK = 3
"""Start vectors. They find a frequency that no more modes than this share, so the block grows if that many do."""
TOLERANCE = 1e-8
"""On the residual of a mode, as a share of its 1/ω²."""
MOST_MODES = 96
ROUND_OFF = 1e-4
"""Of the first mode's 1/ω². A negative value that is smaller is noise: a model that buckles has a very soft mode."""
STRETCHED = 0.05
"""A mode in which a tie slips by this share of its motion is that of a penalty spring."""


def find_modes(model: Model, flexibility: Operator, probe_mass: Operator, count: int) -> Modes | None:
    """At least `count` modes, and more if a higher one might govern a direction. None if no mass can move."""
    random = np.random.default_rng(0)
    trial = random.uniform(1, 2, (2, *model.dofs.shape))
    first, second = probe_mass(trial)
    lumped = first / trial[0]
    is_lumped = np.allclose(lumped * trial[1], second, rtol=1e-9, atol=0)
    mass: Operator = (lambda vectors: lumped * vectors) if is_lumped else probe_mass
    massive = (first != 0) & ~model.immobile
    if not massive.any():
        return None
    motions = _rigid_motions(model, mass)
    carried = mass(motions)
    carried_freely = mass(motions * ~model.immobile)
    block = BLOCK
    while True:
        start = random.standard_normal((block, int(massive.sum())))
        softness, shapes = _lanczos(flexibility, mass, massive, start, count)
        if _most_repeated(softness) >= block and block < min(MOST_MODES, massive.sum()):
            block *= 2
            continue
        softness, shapes = _real_modes(model, softness, shapes)
        if softness.min() < 0:
            worst = np.argsort(-np.linalg.norm(shapes[np.argmin(softness), :, :3], axis=1))[:4]
            raise Buckles(
                f"The model buckles under its gravity load: a mode has negative stiffness, and moves nodes "
                f"{listed(model.tags[worst])} most. Stiffen it, or check the size and units of the load."
            )
        inertia = mass(shapes)
        _orthonormalise(shapes, inertia)
        frequencies = 1 / (2 * np.pi * np.sqrt(softness))
        modes = Modes(model, frequencies, shapes, inertia, motions, carried, carried_freely)
        settled = all(modes.is_settled(model.frame.direction(angle)) for angle in model.directions)
        if settled or len(modes) < count or count >= MOST_MODES:
            return modes.aligned()
        count *= 2


def _orthonormalise(shapes: Array, inertia: Array) -> None:
    """In place, lowest mode first. Bearings have unsymmetric tangents, whose modes would count some mass twice."""
    for mode in range(len(shapes)):
        overlaps = np.einsum("mnk,nk->m", inertia[:mode], shapes[mode])
        shapes[mode] -= np.tensordot(overlaps, shapes[:mode], 1)
        inertia[mode] -= np.tensordot(overlaps, inertia[:mode], 1)
        norm = np.sqrt(np.sum(shapes[mode] * inertia[mode]))
        shapes[mode] /= norm
        inertia[mode] /= norm


def _most_repeated(values: Array) -> int:
    return int(np.isclose(values[:, None], values, rtol=2 * EQUAL, atol=0).sum(axis=1).max())


def _real_modes(model: Model, softness: Array, shapes: Array) -> tuple[Array, Array]:
    """Without those that are round-off, or that only stretch the penalties which hold the ties."""
    largest = np.abs(softness).max()
    noise = -softness[(softness < 0) & (softness > -ROUND_OFF * largest)].min(initial=0)
    obeys_ties = np.array([constraints.slip(model, shape).max(initial=0) < STRETCHED for shape in shapes])
    is_real = (np.abs(softness) > 10 * noise) & obeys_ties
    is_real[0] = True
    return softness[is_real], shapes[is_real]


def _rigid_motions(model: Model, mass: Operator) -> Array:
    slides = np.eye(6)[:3, None, :] * model.dofs
    weights = np.einsum("dnk,dnk->n", slides * ~model.immobile * model.in_plan, mass(slides))
    centre = np.average(model.xyz, axis=0, weights=weights) if weights.sum() > 0 else model.frame.origin
    turn = rigid_motion(model.xyz - centre)[:, :, 3:] @ model.frame.up * model.dofs
    return np.concatenate([slides, turn[None]])


def _lanczos(flexibility: Operator, mass: Operator, massive: Mask, block: Array, count: int) -> tuple[Array, Array]:
    """The largest eigenvalues, 1/ω², of flexibility times mass, with their vectors. A repeated one is not split."""

    def spread(rows: Array) -> Array:
        full = np.zeros((len(rows), *massive.shape))
        full[:, massive] = rows
        return full

    basis = weighted = images = np.zeros((0, block.shape[1]))
    deflections: list[Array] = []
    values = np.zeros(0)
    vectors = np.zeros((0, 0))
    wanted = 0
    while True:
        known = len(basis)
        for vector in block:
            length = np.linalg.norm(vector)
            for _ in range(2):
                vector = vector - (weighted @ vector) @ basis
            if np.linalg.norm(vector) > 1e-11 * length:
                product = mass(spread(vector[None]))[0, massive]
                if (square := vector @ product) > 0:
                    basis = np.vstack([basis, vector / square**0.5])
                    weighted = np.vstack([weighted, product / square**0.5])
        if known:
            errors = np.linalg.norm(weighted[known:] @ block.T @ vectors[-len(block) :, : wanted + 1], axis=0)
            allowed = TOLERANCE * np.abs(values[: wanted + 1]) + 1e-13 * abs(values[0])
            allowed[wanted:] *= 1e4  # the next mode need only be told apart from the last
            if len(basis) == known or (errors <= allowed).all():
                return values[:wanted], np.tensordot(vectors[:, :wanted].T, np.concatenate(deflections), 1)
        deflections.append(flexibility(spread(weighted[known:])))
        block = deflections[-1][:, massive]
        images = np.vstack([images, block])
        projected = weighted @ images.T
        values, vectors = np.linalg.eigh((projected + projected.T) / 2)
        order = np.argsort(-np.abs(values))
        values = values[order]
        vectors = vectors[:, order]
        real = int((np.abs(values) > 1e-9 * abs(values[0])).sum())  # the rest are mass that constraints hold still
        last = abs(values[min(count, real) - 1])
        wanted = int((np.abs(values) >= last * (1 - 2 * EQUAL)).sum())
