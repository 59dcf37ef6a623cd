"""Whether a model is linear. Its listing can only raise a suspicion; where it raises none, the model is measured."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from wind2fe.arrays import Array
from wind2fe.engine import isolation, opensees
from wind2fe.engine.domain import Domain, is_large
from wind2fe.engine.newton import STRATEGIES, push
from wind2fe.model import Behaviour, Model

PROPORTIONAL = 1e-4
"""Of a deflection. If a second iteration adds less, that is the round-off of stiff members or of penalties."""
RECOVERED = 1e-5
"""Of the deflection under a load. A model that keeps less than this when the load is gone has not yielded."""
MANY = 2000
"""Elements from which a listing is slow enough to be worth a copy of the process."""

_ELASTIC_ELEMENT = re.compile(
    r"(Mod)?Elastic(Timoshenko)?Beam|(Elastic)?ForceBeamColumn|(Disp|Mixed|Timoshenko)BeamColumn"
    r"|(Corot)?Truss|ZeroLength(Section)?$|TwoNodeLink|(ASD)?Shell"
)
_ELASTIC_PART = re.compile(
    r"Elastic(Material|(Shear|Tube|WarpingShear)?Section[23]d|(Membrane)?PlateSection|Isotropic\w*)$"
    r"|(N?D?FiberSection|SectionAggregator|Parallel|Series|LayeredShell|MembranePlateFiber|PlateFiber)\w*$"
)


def measured(domain: Domain, loads: list[Array], *, can_copy: bool) -> Model:
    """The domain's model, with its behaviour as loads of these sizes show it. The domain is left at rest."""
    model = domain.model
    if not can_copy:
        return model if is_proportional_in_place(domain, loads) else replace(model, behaviour="inelastic")

    def holds(sense: int) -> bool:
        return isolation.forked(lambda _: is_proportional(domain, [sense * load for load in loads]))

    if all(isolation.together(partial(holds, 1), partial(holds, -1), is_worth_it=is_large(model))):
        return model
    return replace(model, behaviour=isolation.forked(lambda _: behaviour_under(domain, loads)))


def is_proportional(domain: Domain, loads: Sequence[Array]) -> bool:
    """Whether the stiffness at rest alone balances each load. It may do damage, so use a copy."""
    rest = domain.displacements()
    for load in loads:
        domain.step(load)
        if not domain.correction(domain.displacements() - rest) <= PROPORTIONAL:
            return False
    return True


def is_proportional_in_place(domain: Domain, loads: Sequence[Array]) -> bool:
    """The same in both senses, with no damage: a step that needs more than that fails, and OpenSees takes it back."""

    def is_balanced_at_once(load: Array) -> bool:
        if np.abs(load - domain.loads).max() <= PROPORTIONAL * np.abs(load).max():  # the last load's mirror image
            return True
        # Round-off can fail either test: at a pin that on the motion, and in an exact solution that on the work.
        for test, tolerance in (("RelativeNormDispIncr", PROPORTIONAL), ("RelativeEnergyIncr", PROPORTIONAL**2)):
            domain.ops.test(test, tolerance, 2)
            if domain.try_step(load):
                return True
        return False

    domain.ops.algorithm("ModifiedNewton")
    is_linear = all(is_balanced_at_once(sense * load) for load, sense in product(loads, (1, -1)))
    domain.step_linearly()
    domain.step(0 * loads[0])
    domain.step()
    return is_linear


def behaviour_under(domain: Domain, loads: Sequence[Array]) -> Behaviour:
    """Of a model that is not linear: whether it recovers from loads in both senses. It may not, so use a copy."""
    rest = domain.displacements()
    largest = 0.0
    for load, sense in product(loads, (1, -1)):
        if push(domain, sense * load, STRATEGIES[0]) < 1:
            return "inelastic"
        largest = max(largest, np.abs(domain.displacements() - rest)[:, :3].max())
        if push(domain, 0 * load, STRATEGIES[0]) < 1:
            return "inelastic"
        if np.abs(domain.displacements() - rest)[:, :3].max() > RECOVERED * largest:
            return "inelastic"
    return "nonlinear elastic"


@dataclass(frozen=True)
class Listing:
    """What only OpenSees' printed model tells."""

    behaviour: Behaviour
    """"linear" means only that nothing in it is known to be otherwise."""
    equation_count: int


def read_listing(kinds: dict[int, str]) -> Listing:
    """`kinds` are the elements' classes, by tag."""
    ops = opensees.load()
    if isolation.can_fork() and (len(kinds) > MANY or opensees.has_sparse_interface()):
        return isolation.forked(lambda _: _read(ops, kinds, on_a_copy=True))
    return _read(ops, kinds, on_a_copy=False)


def _read(ops: Any, kinds: dict[int, str], *, on_a_copy: bool) -> Listing:
    """Printing is slow, so a copy first drops all that has nothing to tell."""
    if on_a_copy:
        for tag in (tag for tag, kind in kinds.items() if kind.startswith("ElasticBeam")):
            ops.remove("element", tag)
    behaviour = _suspected(printed_model(ops, "-JSON"), set(kinds.values()))
    if not opensees.has_sparse_interface():  # equation constraints came with 3.8
        return Listing(behaviour, 0)
    if on_a_copy:
        for kind, tags in (
            ("element", ops.getEleTags()),
            ("mp", ops.getConstrainedNodes()),
            ("node", ops.getNodeTags()),
        ):
            for tag in dict.fromkeys(tags):
                ops.remove(kind, tag)
    count = re.search(r"EQ_Constraints: numConstraints: (\d+)", printed_model(ops))
    return Listing(behaviour, int(count[1]) if count else 0)


def printed_model(ops: Any, *options: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.txt"
        ops.printModel(*options, "-file", str(path))
        return path.read_text(errors="replace")


def _suspected(listing: str, element_kinds: set[str]) -> Behaviour:
    """The listing can be invalid JSON, so it is searched, not parsed."""
    properties = listing[listing.find('"uniaxialMaterials"') : listing.find('"geometry"')]
    parts, _, transformations = properties.partition('"crdTransformations"')
    entries = [line.strip(" \t,") for line in parts.splitlines()]
    is_elastic = (
        all(_ELASTIC_ELEMENT.match(kind) for kind in element_kinds)
        and all(_ELASTIC_PART.match(kind) for kind in re.findall(r'"type": "([^"]*)"', parts))
        and all(not entry or entry[0] in '{}[]"' for entry in entries)  # some materials print prose
        and all(pos == neg for pos, neg in re.findall(r'"Epos": ([^,]*), "Eneg": ([^,]*),', parts))
        and set(re.findall(r'"material": "(\d+)"', listing)) <= set(re.findall(r'"name": "(\d+)"', parts))
    )
    if not is_elastic:
        return "inelastic"
    is_curved = re.search("PDelta|Corot", transformations) or any(re.search("Corot|NL", kind) for kind in element_kinds)
    return "geometrically nonlinear" if is_curved else "linear"
