"""Elements whose arguments differ between Tcl and Python."""

from collections.abc import Callable, Container
from itertools import takewhile

from wind2fe.engine.capture.history import option
from wind2fe.engine.capture.tcl.words import Arguments, Unvouched, flattened

GAUSS_RULES = ("Lobatto", "Legendre", "Radau", "NewtonCotes", "Trapezoidal")
RULE_SIZES = {**dict.fromkeys(GAUSS_RULES, 2), **dict.fromkeys(("HingeRadau", "HingeRadauTwo", "HingeMidpoint"), 5)}
"""Integration rules that may be written within an element, and how many values each takes."""


def beam_column(kind: str, given: Arguments, add_rule: Callable[[Arguments], int]) -> Arguments:
    """Tcl writes the integration in the element, in one of three ways. Python wants the tag of a `beamIntegration`."""
    words = flattened(given)
    head = words[:3]
    numbers = list(takewhile(lambda word: not isinstance(word, str), words[3:]))
    rest = words[3 + len(numbers) :]
    # Only the displacement-based element defaults to Gauss-Legendre points.
    default = option(tuple(rest), "-integration", "Legendre" if kind == "dispBeamColumn" else "Lobatto")
    if default not in GAUSS_RULES:
        raise Unvouched(f"element {kind} -integration {default}")
    if len(numbers) == 2:
        transformation, rule = numbers
    elif len(numbers) >= 3:
        points, section, transformation = numbers[:3]
        rule = add_rule([default, section, points])
    elif rest[:1] == ["-sections"]:
        points = numbers[0]
        transformation = rest[points + 1]
        rule = add_rule([default, points, *rest[1 : points + 1]])
    elif rest and (rest[0] in RULE_SIZES or rest[0] == "UserDefined"):
        transformation = numbers[0]
        rule = add_rule(rest[: 1 + RULE_SIZES.get(rest[0], 1 + 3 * rest[1])])
    else:
        raise Unvouched(f"element {kind} with {rest[0] if rest else 'these arguments'}")
    return [*head, transformation, rule, *_beam_options(kind, rest)]


def _beam_options(kind: str, words: Arguments) -> Arguments:
    kept: Arguments = []
    for at, word in enumerate(words):
        if word == "-mass":
            kept += words[at : at + 2]
        elif word in ("-iter", "-subdivide") and kind == "forceBeamColumn":
            kept += words[at : at + 3]
        elif word in ("-cMass", "cMass") and kind == "dispBeamColumn":
            kept.append("-cMass")
        elif word == "-damp":
            raise Unvouched(f"element {kind} -damp")
    return kept


def truss_kind(kind: str, given: Arguments) -> str:
    """In Tcl a truss takes a section in place of an area and a material, which leaves an even count."""
    return kind if len(given) % 2 else f"{kind}Section"


def zero_length(kind: str, given: Arguments, ndm: int, symmetric: Container[int]) -> Arguments:
    """`symmetric` has the materials that act alike in both senses."""
    words = list(given)
    if "-doRayleigh" in words:  # Python wants its value
        after = words.index("-doRayleigh") + 1
        if after == len(words) or isinstance(words[after], str):
            words.insert(after, 1)
    if ndm != 2 or "-orient" not in words:
        return words

    # In 2D Python reads local x alone, and takes local y a quarter turn anticlockwise from it.
    at = words.index("-orient") + 1
    x = words[at : at + 3]
    y = words[at + 3 : at + 6]
    del words[at + 3 : at + 6]
    materials = _after(words, "-mat")
    directions = _after(words, "-dir")
    is_in_plane = not x[2] and not y[2]
    if directions == [1] or (is_in_plane and x[0] * y[1] > x[1] * y[0]):
        return words
    if is_in_plane and materials:  # the script's local y and z are the reverse of Python's
        one_sided = {dof for dof, material in zip(directions, materials, strict=False) if material not in symmetric}
        if one_sided <= {1}:
            return words
        if 1 not in one_sided:
            return [words[0], words[2], words[1], *words[3:]]  # swapping its nodes reverses every direction
    raise Unvouched(f"element {kind} in 2D with an -orient whose local z is not the global z")


def _after(words: Arguments, flag: str) -> list[int]:
    following = words[words.index(flag) + 1 :] if flag in words else []
    return list(takewhile(lambda word: not isinstance(word, str), following))


def check_solid(kind: str, given: Arguments) -> None:
    """Tcl drops the pressure, density and body forces unless all are given. Python uses those that it gets."""
    counts = {"quad": (8, 12), "stdBrick": (10, 13)}
    if kind in counts and len(given) not in counts[kind]:
        raise Unvouched(f"element {kind} with only some of its optional values")
