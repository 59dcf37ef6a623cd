"""Runs an analyst's script up to the point where its model is whole and undamaged. For child processes only."""

import contextlib
import io
from dataclasses import dataclass
from pathlib import Path

from wind2fe.engine import opensees
from wind2fe.engine.capture import python, state, tcl
from wind2fe.engine.capture.failure import ScriptFailure
from wind2fe.engine.capture.forces import carries_lateral_load
from wind2fe.engine.capture.history import LATERAL
from wind2fe.engine.capture.mirror import mirrored
from wind2fe.engine.capture.watch import BUILDING, DEFINING, Stop, Veto, Watch
from wind2fe.engine.isolation import ScriptError
from wind2fe.errors import InputError, listed
from wind2fe.worksheet.findings import Finding

STOPS = ("auto", "analysis", "loadConst", "wipe", "end")
TCL_SUFFIXES = (".tcl", ".ops")


@dataclass(frozen=True)
class Taken:
    where: str
    """Completes "The model was taken", and goes on to say what was done to its patterns."""
    findings: tuple[Finding, ...]
    sources: tuple[Path, ...]
    """The analyst's files that the script read."""
    commands: str
    """A digest of its commands to OpenSees."""


@dataclass(frozen=True)
class _Run:
    watch: Watch
    sources: tuple[Path, ...]
    failure: ScriptFailure | None


def run_script(path: Path, function: str | None, stop: str | int, up: int | None) -> Taken:
    """Build the script's model in the domain, and say at which point it was taken."""
    run = _run(path, function, stop, up)
    while run.watch.new_veto:
        run = _run(path, function, stop, up, run.watch.new_veto)
    watch = run.watch
    if run.failure:
        message = watch.mirror.real_text(str(run.failure)) + _advice(path, function, watch, run.failure)
        if run.failure.is_refusal:
            raise InputError(f"structure.path: {message}")
        raise ScriptError(message) from run.failure.__cause__
    if not watch.taken and not watch.last_wipe and stop not in ("auto", "end"):
        raise InputError(
            f'structure.stop: {path.name} never reaches "{stop}". Choose one of {", ".join(STOPS)}, or a line.'
        )
    if not watch.ops.getEleTags():
        raise InputError(
            f'structure.path: {path.name} builds no model. If a function builds it, add function = "its name".'
        )
    end = f"at the end of {function + '()' if function else path.name}"
    where = watch.taken or (f"{end}, without its last wipe(), at {watch.last_wipe}" if watch.last_wipe else end)
    done = _finish(watch)
    return Taken(". ".join([where, *done]), tuple(_findings(watch)), run.sources, watch.commands.hexdigest())


def _run(path: Path, function: str | None, stop: str | int, up: int | None, veto: Veto | None = None) -> _Run:
    ops = opensees.load()
    ops.wipe()
    language = tcl if path.suffix.lower() in TCL_SUFFIXES else python
    failure = None
    with mirrored(path) as mirror:
        watch = Watch(stop, up, mirror, veto)
        try:
            language.run(watch, function)
        except Stop:
            pass
        except ScriptFailure as error:
            failure = error
        finally:
            ops.remove("recorders")
        return _Run(watch, mirror.sources(), failure)


def _finish(watch: Watch) -> list[str]:
    """Put the model into the state that is wanted. Returns what was done, in sentences."""
    history = watch.history
    if watch.veto and watch.veto.reason == LATERAL:  # the load that was measured is one whose command did not tell
        for pattern in history.unsolved:
            if history.forces(pattern)[1]:
                pattern.is_lateral = True
                pattern.loads = [force.upright for force in history.forces(pattern)[0]]
    done = state.leave_out_lateral(history)
    if watch.is_past_gravity:
        kept = [tag for tag, pattern in history.patterns.items() if history.is_lateral(pattern)]
        return (
            [*done, f"The lateral loads of pattern{'s' * (len(kept) > 1)} {listed(kept)} stay on it"] if kept else done
        )
    was_mixed = bool(done) and watch.stop == "auto" and watch.stopped_at == "analyze"
    done += state.come_to_rest(history)
    if was_mixed:
        done += state.solve_gravity(history, watch.next_time)
    return done


def _findings(watch: Watch) -> list[Finding]:
    findings = []
    if watch.history.has_failed:
        findings.append(
            Finding.warning(
                "The script's last analysis did not converge, so the model carries only a part of that load.",
                "Mend the analysis, or choose an earlier stop.",
                code="script-unconverged",
                subject="script",
            )
        )
    elif watch.stop == "auto" and watch.veto and carries_lateral_load(watch.ops, watch.history.up):
        findings.append(
            Finding.warning(
                "The model carries a horizontal load that cannot be parted from its gravity load, such as an element's "
                "body force or pressure. The wind is added to it.",
                'If that is not meant, set stop = "analysis".',
                code="lateral-load-kept",
                subject="script",
            )
        )
    if watch.stop == "auto" and watch.first_removal:
        findings.append(
            Finding.warning(
                f"The script removes elements from the loaded model, from {watch.first_removal} on, and they are "
                f"missing here.",
                "If that is a collapse study, give an earlier stop. If it is construction, state the stop.",
                code="elements-removed",
                subject="script",
            )
        )
    if stale := sorted(watch.mirror.diverted & watch.mirror.read):
        findings.append(
            Finding.warning(
                f"The script read {listed(stale)} as an earlier run left it, since wind2fe does not overwrite your "
                "results.",
                "If the model depends on that file, name it by a path from the script's folder.",
                code="stale-file",
                subject="script",
            )
        )
    return findings


def _advice(path: Path, function: str | None, failed: Watch, failure: ScriptFailure) -> str:
    """The stop that takes the model as it stood when the script failed. Each candidate is tried."""
    nodes = len(failed.ops.getNodeTags())
    elements = len(failed.ops.getEleTags())
    if not elements or failed.last_command in BUILDING | DEFINING:
        return ""
    candidates: list[str | int] = [*dict.fromkeys(failure.lines), "loadConst", "wipe", "auto"]
    if failed.history.methods:
        candidates.append("analysis")
    for stop in candidates:
        if stop == failed.stop:
            continue
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            watch = _run(path, function, stop, failed.up).watch
        # A named stop gives up some analyses on purpose. A line must lose nothing: it could lie inside a loop.
        lost = 0 if isinstance(stop, int) else len(failed.history.methods) - len(watch.history.methods)
        if watch.taken and not watch.new_veto and watch.changes + lost == failed.changes:
            written = stop if isinstance(stop, int) else f'"{stop}"'
            return (
                f"\nBy then its model had {nodes} nodes and {elements} elements. "
                f"If that is the whole of it, write stop = {written} under [structure]."
            )
    return ""
