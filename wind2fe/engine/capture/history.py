"""The patterns and analyses of a script so far, and whether its next step is still gravity."""

from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import Any

from wind2fe.engine.capture.forces import Command, Force, are_lateral, forces_of

LOAD_CONTROL = "LoadControl"
TRANSIENT = "transient"
LATERAL = "a lateral load"
STATIC_INTEGRATORS = {
    *("LoadControl", "StagedLoadControl", "LoadPath", "DisplacementControl", "ParallelDisplacementControl"),
    *("ArcLength", "ArcLength1", "MinUnbalDispNorm", "HSConstraint", "EQPath", "HarmonicSteadyState", "HarmonicSS"),
}


@dataclass(frozen=True)
class Series:
    level: float | None = None
    """Its value once the load is all on; for a Linear series, at time 1. None if it does not rise and stay."""
    grows: bool = False

    @classmethod
    def of(cls, kind: str, options: tuple[Any, ...]) -> "Series":
        factor = option(options, "-factor", 1.0)
        if kind.startswith(("Constant", "Ramp")):
            return cls(factor)
        if kind.startswith("Linear"):
            return cls(factor, grows=True)
        if kind in ("Path", "Series") and "-values" in options:
            listed = options[options.index("-values") + 1 :]
            values = list(takewhile(lambda value: not isinstance(value, str), listed))
            if len(values) == 1 and hasattr(values[0], "__len__"):
                values = list(values[0])
            if values and all(abs(earlier) <= abs(later) for earlier, later in pairwise(values)):
                return cls(factor * values[-1])
        return cls()


def option(arguments: tuple[Any, ...], flag: str, default: Any) -> Any:
    """The value that follows a flag."""
    following = [value for word, value in pairwise(arguments) if isinstance(word, str) and word == flag]
    return following[0] if following else default


@dataclass(eq=False)
class Pattern:
    arguments: tuple[Any, ...]
    """Those of its `pattern` command."""
    series: Series
    loads: list[Command] = field(default_factory=list)
    imposed: list[Command] = field(default_factory=list)
    """Its `sp` and `imposedMotion` commands. Each starts with a node and a degree of freedom."""
    solved_by: str = ""
    """The method of the first analysis that applied it."""
    is_frozen: bool = False
    is_lateral: bool | None = None
    """Found when first needed."""

    @property
    def kind(self) -> str:
        return str(self.arguments[0])

    @property
    def tag(self) -> int:
        return int(self.arguments[1])


def series_position(arguments: tuple[Any, ...]) -> int | None:
    """Where a `pattern` command names the series of its loads or of its ground acceleration."""
    if arguments[0] == "Plain":
        return 2
    return next((at + 1 for at, word in enumerate(arguments) if word in ("-accel", "-acceleration")), None)


class History:
    """Is told of each command that OpenSees has accepted."""

    def __init__(self, ops: Any, up: int | None) -> None:
        self.ops = ops
        self._up = up
        self.series: dict[int, Series] = {}
        self.patterns: dict[int, Pattern] = {}
        self.current: Pattern | None = None
        self.released: set[tuple[int, int]] = set()
        """Nodes and degrees of freedom whose support the script has taken away."""
        self.held_when_solved: set[tuple[int, int]] = set()
        """Those that a pattern held during an analysis."""
        self.handler: tuple[Any, ...] = ()
        self.integrator: tuple[Any, ...] = (LOAD_CONTROL, 1.0)
        self.is_transient = False
        self.methods: list[str] = []
        """The method of each analysis so far."""
        self.has_failed = False
        """Whether the last analysis found no balance."""

    @property
    def up(self) -> int:
        last = int(self.ops.getNDM()[0]) - 1
        return last if self._up is None else min(self._up, last)

    @property
    def method(self) -> str:
        """Of the next analysis: "transient", or the name of its static integrator."""
        name = str(self.integrator[0]).replace("StagedLoadControl", LOAD_CONTROL).replace("LoadPath", LOAD_CONTROL)
        return TRANSIENT if self.is_transient else name

    @property
    def unsolved(self) -> list[Pattern]:
        return [pattern for pattern in self.patterns.values() if not pattern.solved_by]

    def note(self, name: str, arguments: tuple[Any, ...], result: Any) -> None:
        if name in ("load", "eleLoad", "sp", "imposedMotion", "imposedSupportMotion"):
            self._note_load(Command(name, arguments))
        elif name == "timeSeries" and len(arguments) > 1:
            self.series[arguments[1]] = Series.of(arguments[0], arguments[2:])
        elif name == "pattern":
            position = series_position(arguments)
            series = self.series.get(arguments[position], Series()) if position else Series()
            self.current = self.patterns[arguments[1]] = Pattern(arguments, series)
        elif name == "remove":
            self._note_removal(*arguments)
        elif name == "analyze":
            self._note_analysis(result)
        elif name == "loadConst":
            for pattern in self.patterns.values():
                pattern.is_frozen = True
        elif name == "reset":  # time goes back to zero, and takes the loads that are not frozen with it
            for pattern in self.patterns.values():
                pattern.solved_by = pattern.solved_by if pattern.is_frozen else ""
        else:
            self._note_setting(name, arguments)

    def _note_load(self, command: Command) -> None:
        pattern = self.patterns.get(option(command.arguments, "-pattern", None), self.current)
        if pattern:
            pattern.is_lateral = None
            (pattern.loads if command.name in ("load", "eleLoad") else pattern.imposed).append(command)

    def _note_removal(self, kind: str, *tags: Any) -> None:
        if kind in ("loadPattern", "pattern"):
            self.patterns.pop(tags[0], None)
        elif kind in ("sp", "SPconstraint") and len(tags) > 1:
            self.released.add((tags[0], tags[1]))
            for pattern in self.patterns.values():
                if tags[2:] == (pattern.tag,):
                    pattern.imposed = [one for one in pattern.imposed if one.arguments[:2] != tags[:2]]

    def _note_analysis(self, status: int) -> None:
        self.methods.append(self.method)
        self.has_failed = status != 0
        for pattern in self.unsolved:
            self.held_when_solved |= {one.arguments[:2] for one in pattern.imposed}
            if not pattern.is_frozen:
                pattern.solved_by = self.method

    def _note_setting(self, name: str, arguments: tuple[Any, ...]) -> None:
        if name == "constraints":
            self.handler = arguments
        elif name == "integrator" and arguments[0] in STATIC_INTEGRATORS:
            self.integrator = arguments
        elif name == "analysis":
            self.is_transient = arguments[0] != "Static"
        elif name == "wipeAnalysis":
            self.integrator = (LOAD_CONTROL, 1.0)
            self.is_transient = False

    def beyond_gravity(self, name: str, arguments: tuple[Any, ...]) -> str:
        """What this command would start, if that is not gravity."""
        if name == "analyze":
            return self._next_analysis()
        if name == "responseSpectrumAnalysis":
            return "a response-spectrum analysis"
        if name in ("setNodeDisp", "setNodeVel", "setNodeAccel") and arguments[2]:
            return "an initial displacement or velocity"
        if name in ("load", "eleLoad", "sp") and self.current and self.current.solved_by:
            # Once it is in a pattern that carries gravity, it could not be taken out again.
            alone = Pattern(self.current.arguments, self.current.series)
            (alone.imposed if name == "sp" else alone.loads).append(Command(name, arguments))
            return LATERAL if self.is_lateral(alone) else ""
        return ""

    def _next_analysis(self) -> str:
        lateral = [pattern for pattern in self.unsolved if self.is_lateral(pattern) and not pattern.is_frozen]
        if lateral:
            return LATERAL if lateral[0].kind == "Plain" else "a ground motion"
        if self.method == LOAD_CONTROL:
            return ""
        # Another method is gravity only in a script that has used nothing else, and while it has loads to put on.
        rising = [pattern for pattern in self.patterns.values() if not pattern.is_frozen]
        is_only_method = all(pattern.solved_by in ("", self.method) for pattern in self.patterns.values())
        is_steady = all(pattern.series.level is not None for pattern in rising)
        if rising and is_only_method and is_steady and not self._starts_in_motion():
            return ""
        return f"a {self.method} analysis"

    def _starts_in_motion(self) -> bool:
        return not self.methods and any(any(self.ops.nodeVel(node)) for node in self.ops.getNodeTags())

    def forces(self, pattern: Pattern) -> tuple[list[Force], list[Command]]:
        """The forces that can be told from a pattern's commands, and the commands that do not tell."""
        known: list[Force] = []
        unknown = []
        up = self.up
        for command in pattern.loads:
            forces = forces_of(self.ops, command, up)
            known += forces or []
            if forces is None:
                unknown.append(command)
        return known, unknown

    def moves_sideways(self, command: Command) -> bool:
        """Whether an imposed motion is anything but a support or its settlement."""
        _, dof, value = command.arguments[:3]
        return command.name != "sp" or bool(value and dof - 1 != self.up)

    def is_lateral(self, pattern: Pattern) -> bool:
        if pattern.is_lateral is None:
            pattern.is_lateral = self._examine(pattern)
        return pattern.is_lateral

    def _examine(self, pattern: Pattern) -> bool:
        if pattern.kind == "UniformExcitation":  # a steady upward acceleration is weight
            return bool(pattern.arguments[2] - 1 != self.up or pattern.series.level is None)
        if pattern.kind != "Plain" or any(map(self.moves_sideways, pattern.imposed)):
            return True
        forces, unknown = self.forces(pattern)
        if any(force.vector.any() for force in forces):
            return are_lateral(forces, self.up)
        has_moments = any(any(command.arguments[1:]) for command in pattern.loads if command.name == "load")
        return has_moments and not unknown
