"""Gives each Tcl command to OpenSeesPy in the form that means the same there."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

from wind2fe.engine.capture.forces import split_element_load
from wind2fe.engine.capture.history import option
from wind2fe.engine.capture.tcl import analysis, elements, names
from wind2fe.engine.capture.tcl.words import (
    Arguments,
    BadArguments,
    Unvouched,
    flattened,
    value_of,
    with_numbers_spread,
)
from wind2fe.engine.capture.watch import Watch

FIRST_OWN_TAG = 1_900_000_000
"""For the series and integration rules that Tcl leaves without a tag. Above a script's, and below the solver's."""
SERIES_FLAGS = ("-accel", "-acceleration", "-vel", "-velocity", "-disp", "-displacement")
LOAD_SIZES = {
    ("beamUniform", 2): (1, 2, 3, 4, 6),
    ("beamUniform", 3): (2, 3, 4, 5),
    ("beamPoint", 2): (2, 3),
    ("beamPoint", 3): (3, 4),
    ("selfWeight", 2): (2, 3),
    ("selfWeight", 3): (3,),
}
"""By type and ndm, the counts of values at which both languages make the same element load."""
REMOVABLE = ("element", "ele", "node", "loadPattern", "pattern", "recorders", "recorder", "timeSeries", "sp")


class Commands:
    def __init__(self, watch: Watch, split: Callable[[str], Sequence[str]]) -> None:
        self.call = watch.call
        self.ops = watch.ops
        self.split = split
        """Tcl's own splitting of a list."""
        self.analysis = analysis.Analysis(watch.call)
        self.tags = itertools.count(FIRST_OWN_TAG)
        self.ndm = 0
        self.ndf = 0
        self.symmetric: set[int] = set()
        self.translated: dict[str, Callable[[Arguments], Any]] = {
            "wipe": self._wipe,
            "model": self._model,
            "fix": self._fix,
            "mass": self._mass,
            "nodeCoord": self._node_coordinate,
            "uniaxialMaterial": self._material,
            "section": self._section,
            "patch": self._patch,
            "element": self._element,
            "pattern": self._pattern,
            "groundMotion": self._ground_motion,
            "load": self._load,
            "eleLoad": self._element_load,
            "sp": self._sp,
            "remove": self._remove,
        }

    @property
    def names(self) -> set[str]:
        return {*self.translated, *analysis.COMMANDS, *names.TYPES, *names.ALIKE, *names.IDLE, *names.REFUSED}

    def run(self, name: str, words: Sequence[str]) -> Any:
        if name in names.IDLE:
            return None
        if name in names.REFUSED:
            raise Unvouched(name)
        arguments: Arguments = [value_of(word) for word in words]
        if name in names.TYPES:
            arguments[0] = _vouched_type(name, arguments[0])
        if name in analysis.COMMANDS:
            return self.analysis.run(name, flattened(arguments))
        if name in self.translated:
            return self.translated[name](arguments)
        return self.call(name, *with_numbers_spread(arguments))

    def _wipe(self, _: Arguments) -> None:
        self.call("wipe")
        self.analysis.forget()
        self.symmetric.clear()

    def _model(self, arguments: Arguments) -> None:
        if str(arguments[0]).lower() not in ("basic", "basicbuilder"):
            raise Unvouched(f"model {arguments[0]}")
        words = tuple(word.lower() if isinstance(word, str) else word for word in arguments)
        self.ndm = option(words, "-ndm", 0)
        self.ndf = option(words, "-ndf", self.ndm * (self.ndm + 1) // 2)
        self.call("model", "basic", "-ndm", self.ndm, "-ndf", self.ndf)

    def _fix(self, arguments: Arguments) -> None:
        """Tcl takes any number of flags, and passes over a degree of freedom that is fixed already."""
        node, *flags = arguments
        if any(not isinstance(flag, int) for flag in flags):
            raise BadArguments("its flags must be whole numbers")
        wanted = {dof for dof, flag in enumerate(flags, start=1) if flag} - set(self.ops.getFixedDOFs(node))
        self.call("fix", node, *[int(dof in wanted) for dof in range(1, self.ops.getNDF(node)[0] + 1)])

    def _mass(self, arguments: Arguments) -> None:
        """Python sizes a mass by the last `model` command, and Tcl by the node."""
        ndf = self.ops.getNDF(arguments[0])[0]
        self.ops.model("basic", "-ndm", self.ndm, "-ndf", ndf)
        self.call("mass", *arguments)
        self.ops.model("basic", "-ndm", self.ndm, "-ndf", self.ndf)

    def _node_coordinate(self, arguments: Arguments) -> Any:
        axes = {"x": 1, "y": 2, "z": 3}
        return self.call("nodeCoord", *[axes.get(str(word).lower(), word) for word in arguments])

    def _material(self, arguments: Arguments) -> None:
        kind, tag, *values = with_numbers_spread(arguments)
        self.call("uniaxialMaterial", kind, tag, *values)
        most_values = {"Elastic": 2, "Steel01": 3, "Steel02": 6}  # more give the two senses their own properties
        if len(values) <= most_values.get(kind, 0):
            self.symmetric.add(tag)

    def _section(self, arguments: Arguments) -> None:
        if arguments[0] in ("Fiber", "fiberSec"):
            if self.ndm == 2:  # Python would miss -noCentroid after -GJ
                arguments = arguments[:2] + [word for word in arguments[2:] if word == "-noCentroid"]
            elif "-GJ" not in arguments and "-torsion" not in arguments:
                raise BadArguments("a fibre section in 3D needs a torsional stiffness. Add -GJ and its value")
        self.call("section", *with_numbers_spread(arguments))

    def _patch(self, arguments: Arguments) -> None:
        if arguments[0] in ("rect", "rectangular"):  # Python would reorder the corners, and Tcl does not
            y1, z1, y2, z2 = arguments[4:8]
            arguments = ["quad", *arguments[1:4], y1, z1, y2, z1, y2, z2, y1, z2]
        elif arguments[0] == "circ":
            if len(arguments) < 10:
                raise BadArguments("a circular patch needs its two radii and its two angles")
            arguments = arguments[:10]
        self.call("patch", *arguments)

    def _element(self, arguments: Arguments) -> None:
        kind, *given = with_numbers_spread(arguments)
        if kind in ("forceBeamColumn", "dispBeamColumn", "elasticForceBeamColumn"):
            given = elements.beam_column(kind, given, self._add_rule)
        elif kind in ("truss", "corotTruss"):
            kind = elements.truss_kind(kind, given)
        elif kind in ("zeroLength", "zeroLengthSection"):
            given = elements.zero_length(kind, given, self.ndm, self.symmetric)
        elements.check_solid(kind, given)
        self.call("element", kind, *given)

    def _add_rule(self, rule: Arguments) -> int:
        tag = next(self.tags)
        self.call("beamIntegration", rule[0], tag, *rule[1:])
        return tag

    def _series(self, given: Any) -> int:
        """The tag of a series that is given by its tag, or in full, as "Linear -factor 2"."""
        if isinstance(given, int):
            return given
        kind, *options = with_numbers_spread(value_of(word) for word in self.split(given))
        if kind in ("Linear", "Constant", "Path", "Series") and options and isinstance(options[0], int):
            del options[0]  # a tag of its own, which nothing can refer to
        tag = next(self.tags)
        self.call("timeSeries", _vouched_type("timeSeries", kind), tag, *options)
        return tag

    def _with_series_tags(self, options: Arguments) -> Arguments:
        if "-int" in options or "-integrator" in options:
            raise Unvouched("-int, for a ground motion")
        flags = [None, *options]
        return [
            self._series(word) if flag in SERIES_FLAGS else word for flag, word in zip(flags, options, strict=False)
        ]

    def _pattern(self, arguments: Arguments) -> None:
        kind, tag, *options = arguments
        if kind == "Plain":
            self.call("pattern", kind, tag, self._series(options[0]), *options[1:])
        elif kind == "UniformExcitation":
            self.call("pattern", kind, tag, *self._with_series_tags(options))
        elif kind in ("MultipleSupport", "MultiSupport", "MultipleSupportExcitation"):
            self.call("pattern", "MultipleSupport", tag)
        else:
            raise Unvouched(f"pattern {kind}")

    def _ground_motion(self, arguments: Arguments) -> None:
        tag, kind, *options = arguments
        if kind not in ("Plain", "Series"):
            raise Unvouched(f"groundMotion {kind}")
        self.call("groundMotion", tag, "Plain", *self._with_series_tags(options))

    def _load(self, arguments: Arguments) -> None:
        ndf = self.ops.getNDF(arguments[0])[0]
        if len(arguments) != 1 + ndf:  # OpenSees would drop the load, and solve without it
            raise BadArguments(f"this node takes {ndf} load components")
        self.call("load", *arguments)

    def _element_load(self, arguments: Arguments) -> None:
        """One element at a time: Tcl loads an element twice if it is named twice, and Python once."""
        tags, kind, values = split_element_load(tuple(flattened(arguments)))
        if len(values) not in LOAD_SIZES.get((kind, self.ndm), ()):
            raise Unvouched(f"eleLoad -type -{kind} with {len(values)} values")
        for tag in tags:
            self.call("eleLoad", "-ele", tag, "-type", f"-{kind}", *values)

    def _sp(self, arguments: Arguments) -> None:
        if "-subtractInit" in arguments:  # Python reads it, and does the opposite
            raise Unvouched("sp -subtractInit")
        self.call("sp", *arguments)

    def _remove(self, arguments: Arguments) -> None:
        # With one number, `remove sp` names a constraint by a tag that only Tcl's `fix` returns.
        if arguments[0] not in REMOVABLE or (arguments[0] == "sp" and len(arguments) < 3):
            raise Unvouched(f"remove {arguments[0]}")
        self.call("remove", *arguments)


def _vouched_type(command: str, kind: Any) -> str:
    name = names.SYNONYMS.get(command, {}).get(kind, kind)
    if name not in names.TYPES[command]:
        raise Unvouched(f"{command} {kind}")
    return str(name)
