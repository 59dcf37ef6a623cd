"""Runs a Tcl script in a real interpreter, with OpenSeesPy behind its commands."""

from wind2fe.engine.capture.tcl.interpreter import run

__all__ = ["run"]
