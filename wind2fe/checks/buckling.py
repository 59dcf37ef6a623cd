"""Audits the members' braced lengths by the buckling modes of the whole model under its weight.

A brace may be too soft, or move with what it holds; and a frame may sway where no wind pushes it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wind2fe.arrays import Array, extended_basis
from wind2fe.checks.p_delta import Leaning
from wind2fe.model.bracing import Bracing

STEPS = 40
MOST_MODES = 8
EXHAUSTED = 1e-6
"""Of a shape. If less than this is new, there are no more modes to find."""
CONVERGED = 0.1
"""Of a shape: the most by which its own pushes may fail to give it again."""
TAKES_PART = 0.2
"""Of the most work that any span does in a mode. One that does this much by the slip of its ends is not braced."""


@dataclass(frozen=True, eq=False)
class Buckling:
    factor: float
    """On the weight, with every line straight, as P-Delta takes it."""
    bowed_factor: float
    """With the beams' bending between their nodes: up to a fifth less, where a column is one element."""
    shape: Array


def buckling_modes(deflections: Callable[[Array], Array], leaning: Leaning, held: Leaning) -> list[Buckling]:
    """The lowest few, by Arnoldi's method. `held` is the P-Delta that is in the stiffness already."""
    layout = leaning.model.dofs.shape

    def pushed(shape: Array) -> Array:
        load = leaning(shape.reshape(layout))
        return (deflections(load[None])[0] if load.any() else load).ravel()

    new = pushed(np.random.default_rng(0).standard_normal(layout))
    basis, images = np.zeros((2, 0, new.size))
    while len(basis) < STEPS:
        basis = extended_basis(basis, new[None], least=EXHAUSTED)
        if len(basis) == len(images):
            break
        new = pushed(basis[-1])
        images = np.vstack([images, new])

    gains, mixes = np.linalg.eig(basis @ images.T)
    modes = []
    for index in np.argsort(-gains.real)[:MOST_MODES]:
        gain, shape = gains[index].real, (mixes[:, index].real @ images).reshape(layout)
        work = np.vdot(shape, leaning(shape))
        error = np.linalg.norm(pushed(shape) - gain * shape.ravel())
        if work > 0 and error < CONVERGED * gain * np.linalg.norm(shape):
            factor = float(1 / gain + np.vdot(shape, held(shape)) / work)
            modes.append(Buckling(factor, factor * float(work / (work + _work_in_bowing(leaning, shape))), shape))
    return modes


def _work_in_bowing(leaning: Leaning, shape: Array) -> float:
    """Of the compressed beams, each bent as a cubic."""
    model = leaning.model
    lines = model.lines
    from_chord = shape[lines.ends, 3:] - leaning.turns(shape)[:, None]
    turns = np.einsum("eij,ekj->eki", lines.axes[:, 1:], from_chord) * ~lines.released
    first, second = np.moveaxis(turns - turns[:, ::-1] / 2 * lines.released, 1, 0)
    slopes = np.sum(2 * first**2 - first * second + 2 * second**2, axis=1) / 15
    return float(np.maximum(-leaning.axial, 0) * lines.is_beam * model.lengths @ slopes)


def buckling_loads(modes: list[Buckling], leaning: Leaning, bracing: Bracing) -> Array:
    """By line: its span's compression in the lowest mode that moves the span's ends apart; else infinity."""
    loads = np.full(len(leaning.axial), np.inf)
    spans = set(bracing.spans.values())
    for mode in modes:
        turns = leaning.turns(mode.shape)
        works = leaning.works(mode.shape)
        most = max([works.max(), *(works[span.lines].sum() for span in spans)])
        for span in spans:
            compression = -leaning.axial[span.lines].min()
            slip = np.linalg.norm(leaning.model.lengths[span.lines] @ turns[span.lines])
            if compression * slip**2 / span.length > TAKES_PART * most > 0:
                loads[span.lines] = np.minimum(loads[span.lines], mode.bowed_factor * compression)
    return loads
