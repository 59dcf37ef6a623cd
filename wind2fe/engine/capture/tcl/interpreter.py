"""The standard library's Tcl interpreter, with the commands of OpenSees defined in it."""

import re
from pathlib import Path
from typing import Any

from wind2fe.engine import opensees
from wind2fe.engine.capture.failure import ScriptFailure, no_such_function
from wind2fe.engine.capture.tcl.commands import Commands
from wind2fe.engine.capture.tcl.words import BadArguments, Unvouched
from wind2fe.engine.capture.watch import Stop, Watch
from wind2fe.errors import InputError

PRELUDE = r"""
namespace eval wind2fe {}

# Python answers with a status and a value. Unlike an error, the cancel cannot be caught by the script.
proc wind2fe::ask {args} {
    lassign [wind2fe::python {*}$args] status value
    if {$status eq "leave"} {interp cancel -unwind}
    return -code $status $value
}

# The file and line of each command that is under way, outermost first.
proc wind2fe::places {} {
    set found {}
    for {set level 1} {$level < [info frame]} {incr level} {
        set frame [info frame $level]
        if {[dict exists $frame file]} {lappend found [dict get $frame file] [dict get $frame line]}
    }
    return $found
}

# A command whose last word is a body, to be run with the caller's variables.
proc wind2fe::with_body {name words} {
    wind2fe::ask command $name {*}[lrange $words 0 end-1]
    uplevel 2 [lindex $words end]
}
proc pattern {args} {
    set plain [expr {[lindex $args 0] eq "Plain" && [llength $args] in {4 6}}]
    if {$plain || ([string match Multi* [lindex $args 0]] && [llength $args] == 3)} {
        wind2fe::with_body pattern $args
    } else {
        wind2fe::ask command pattern {*}$args
    }
}
proc section {args} {
    if {[lindex $args 0] in {Fiber fiberSec}} {
        wind2fe::with_body section $args
    } else {
        wind2fe::ask command section {*}$args
    }
}

rename puts wind2fe::puts
proc puts {args} {
    set words [lrange $args [expr {[lindex $args 0] eq "-nonewline"}] end]
    if {[llength $words] < 2 || [lindex $words 0] in {stdout stderr}} {
        wind2fe::ask print [lindex $words end]
    } else {
        wind2fe::puts {*}$args
    }
}
rename cd wind2fe::cd
proc cd {folder} {wind2fe::cd [wind2fe::ask folder $folder]}
proc exit {{status 0}} {wind2fe::ask exit $status}
interp alias {} quit {} exit
interp alias {} pset {} set

proc wind2fe::before_file {command _} {wind2fe::ask file {*}$command}
foreach command {open source file} {trace add execution $command enter wind2fe::before_file}
unset command
set argv {}
set argc 0
"""
"""Tcl that is run before the script."""


def run(watch: Watch, function: str | None) -> None:
    try:
        import tkinter
    except ImportError:
        raise InputError(
            "structure.path: a Tcl script needs Python's tkinter, which is missing here. Install it (Debian or Ubuntu: "
            "apt install python3-tk; Fedora: dnf install python3-tkinter; Homebrew: brew install python-tk; conda: "
            'conda install tk; Windows: tick "tcl/tk" in the Python installer).'
        ) from None
    session = _Session(tkinter.Tcl().tk, watch)
    try:
        session.source(function)
    except tkinter.TclError as error:
        if session.ending:
            raise session.ending from None
        raise session.tcl_failure(str(error)) from None
    finally:
        session.tcl.deletecommand("wind2fe::python")  # or the interpreter, and its open files, would never be freed
    if session.ending:
        raise session.ending


class _Session:
    def __init__(self, tcl: Any, watch: Watch) -> None:
        self.tcl = tcl
        self.watch = watch
        self.path = watch.mirror.script
        self.commands = Commands(watch, tcl.splitlist)
        self.ending: BaseException | None = None
        """Why the script was cancelled."""
        watch.place = lambda: _describe(self._places())
        tcl.eval(PRELUDE)
        tcl.createcommand("wind2fe::python", self._answer)
        for name in self.commands.names - {"pattern", "section"}:
            tcl.call("interp", "alias", "", name, "", "wind2fe::ask", "command", name)
        tcl.call("set", "argv0", self.path.as_posix())

    def source(self, function: str | None) -> None:
        file = self._with_stop(self.watch.stop) if isinstance(self.watch.stop, int) else self.path
        self.tcl.call("set", "wind2fe::file", file.as_posix())
        self.tcl.eval("source $wind2fe::file")
        if function:
            if not self.tcl.call("info", "procs", function):
                raise no_such_function(self.path.name, function)
            self.tcl.call(function)

    def _with_stop(self, line: int) -> Path:
        """A copy of the script with a command put before that line, which works inside a loop or a proc as well."""
        lines = self.path.read_bytes().splitlines(keepends=True)
        if 1 <= line <= len(lines) and not (line > 1 and lines[line - 2].rstrip(b"\r\n").endswith(b"\\")):
            lines[line - 1] = b"wind2fe::ask line; " + lines[line - 1].removeprefix(b"\xef\xbb\xbf")
        copy = self.watch.mirror.scratch / self.path.name
        copy.write_bytes(b"info script $argv0; " + b"".join(lines).removeprefix(b"\xef\xbb\xbf"))
        return copy

    def _answer(self, request: str, *words: str) -> tuple[str, Any]:
        try:
            value = self._serve(request, words)
        except BaseException as ending:  # it cannot pass through Tcl, so it is kept until the script has been left
            self.ending = self.ending or ending
            return "leave", ""
        return "ok", "" if value is None else tuple(value) if isinstance(value, list) else value

    def _serve(self, request: str, words: tuple[str, ...]) -> Any:
        if request == "command":
            return self._command(words[0], words[1:])
        if request == "print":
            print(*words)
        elif request == "file":
            self._before_file(*words)
        elif request == "folder":
            return self.watch.mirror.inside(Path(words[0])).as_posix()
        elif request == "line":
            self.watch.halt(f"before line {self.watch.stop} of {self.path.name}")
        elif words[0] == "0":
            raise Stop
        else:
            raise self._failure(f"The script gave up at {self.watch.place()}: exit {words[0]}.")
        return None

    def _command(self, name: str, words: tuple[str, ...]) -> Any:
        """A failure ends the script even inside a `catch`, since Tcl's own OpenSees might have accepted the command."""
        try:
            return self.commands.run(name, words)
        except Unvouched as what:
            self.watch.last_command = name
            message = (
                f'wind2fe cannot vouch for the Tcl command "{what}", at {self.watch.place()}: OpenSeesPy may read it '
                "differently. Write it another way, or build the model in Python."
            )
            raise self._failure(message, is_refusal=True) from None
        except (opensees.load().OpenSeesError, BadArguments, ValueError, TypeError, IndexError) as error:
            self.watch.last_command = name
            why = str(error) if isinstance(error, BadArguments) else "check its arguments"
            said = " ".join([name, *words])[:100]
            raise self._failure(f'The script stopped at {self.watch.place()}, in "{said}": {why}.') from None

    def _before_file(self, command: str, *words: str) -> None:
        mirror = self.watch.mirror
        if command.endswith("file"):
            if words and words[0] in ("mkdir", "delete", "rename", "copy"):
                for word in words[1:]:
                    mirror.unfold(Path(word))
        elif command.endswith("source"):
            mirror.note_read(*words[-1:])
        elif words:
            mode = words[1] if len(words) > 1 else "r"
            if mode not in ("r", "rb", "RDONLY"):
                mirror.before_writing(Path(words[0]), keep=not mode.startswith("w"))
            if not mode.startswith("w"):
                mirror.note_read(words[0])

    def _places(self) -> list[tuple[str, int]]:
        found = self.tcl.splitlist(self.tcl.eval("wind2fe::places"))
        return [(Path(file).name, int(line)) for file, line in zip(found[::2], found[1::2], strict=True)]

    def _failure(self, message: str, *, is_refusal: bool = False) -> ScriptFailure:
        lines = [line for file, line in self._places() if file == self.path.name]
        return ScriptFailure(message, lines, is_refusal=is_refusal)

    def tcl_failure(self, error: str) -> ScriptFailure:
        """For an error of Tcl's own, whose trace runs from the inside out."""
        trace = re.findall(r'\(file "(.*)" line (\d+)\)', self.tcl.eval("set ::errorInfo"))
        places = [(Path(file).name, int(line)) for file, line in reversed(trace)]
        if places:  # the trace shortens a long path
            places[0] = (self.path.name, places[0][1])
        lines = [line for _, line in places[:1]]
        return ScriptFailure(f"The script stopped at {_describe(places)} with the Tcl error: {error}", lines)


def _describe(places: list[tuple[str, int]]) -> str:
    return f"line {places[-1][1]} of {places[-1][0]}" if places else "its start"
