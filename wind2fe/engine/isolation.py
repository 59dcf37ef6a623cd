"""Runs a job in a child process, so that the caller's OpenSees domain is untouched and a crash becomes a message."""

import contextlib
import functools
import gc
import os
import pickle
import signal
import stat
import subprocess
import sys
import tempfile
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any, NoReturn, TypeVar

from threadpoolctl import threadpool_limits

from wind2fe.engine import opensees
from wind2fe.engine.lifetime import end_with
from wind2fe.errors import AnalysisError, Wind2feError

T = TypeVar("T")
U = TypeVar("U")
Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of it that is finished."""
Job = Callable[[Progress], T]


class ScriptError(Exception):
    """An analyst's script has failed. It is reported with the last lines that the script and OpenSees printed."""


class Crash(AnalysisError):
    """OpenSees has ended a child process."""


def silent(task: str, done: float) -> None:
    """The progress report that shows nothing."""


def can_fork() -> bool:
    return hasattr(os, "fork")


def forked(job: Job[T], progress: Progress = silent) -> T:
    """Run a job on a copy of this process, with the live domain in it."""
    with _started(job, progress) as result:
        return result()


def together(first: Callable[[], T], second: Callable[[], U], *, is_worth_it: bool = True) -> tuple[T, U]:
    """Do two pieces of work at once where that is safe, the second on a copy of this process."""
    if not is_worth_it or not _may_fork():
        return first(), second()

    def attempt(_: Progress) -> U | OSError:
        try:
            return second()
        except OSError as error:  # a full disk is the caller's to explain
            return error

    with threadpool_limits(1), _started(attempt, silent) as result:  # idle BLAS threads would spin on the other core
        own, other = first(), result()
    if isinstance(other, OSError):
        raise other
    return own, other


def share(tasks: Sequence[Callable[[], T]]) -> list[T]:
    """Do tasks in two processes: each takes the next when it is free. Returns their values, in order."""
    with tempfile.TemporaryDirectory() as claims:

        def work() -> dict[int, T]:
            done = {}
            for number, task in enumerate(tasks):
                try:
                    Path(claims, str(number)).mkdir()
                except FileExistsError:
                    continue
                done[number] = task()
            return done

        first, second = together(work, work)
    return [value for _, value in sorted((first | second).items())]


def _may_fork() -> bool:
    """Where a fork only saves time, it is kept to where it is safe: macOS' numerical libraries have threads too."""
    return can_fork() and sys.platform == "linux" and threading.active_count() == 1


@contextlib.contextmanager
def _started(job: Job[T], progress: Progress) -> Iterator[Callable[[], T]]:
    """Forks, and yields the call that waits for the job's result."""
    reading, writing = os.pipe()
    parent = os.getpid()
    with tempfile.TemporaryFile() as log:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of threads, which the child lacks
            pid = os.fork()
        if pid == 0:
            try:
                os.close(reading)
                end_with(parent)
                _forget_signal_handlers()
                _mute_files(keep=log.fileno())
                _log_to(log.fileno())
                if opensees.is_loaded():
                    _drop_recorders()
                _serve(job, os.fdopen(writing, "wb"))
            finally:
                os._exit(1)
        os.close(writing)
        wait = functools.cache(lambda: _exit_status(pid))
        with os.fdopen(reading, "rb") as channel:
            try:
                yield lambda: _collect(channel, log, progress, wait)
            finally:
                if not wait.cache_info().currsize:  # interrupted
                    with contextlib.suppress(ProcessLookupError):
                        os.kill(pid, signal.SIGKILL)
                    wait()


def _exit_status(pid: int) -> int | None:
    """Waits for a child. Its status is lost where the caller ignores SIGCHLD, or has a handler that took it first."""
    try:
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    except ChildProcessError:
        return None


def apart(job: Job[T], progress: Progress = silent) -> T:
    """Run a job that builds its own domain. A fork is quicker than a new interpreter."""
    with tempfile.TemporaryDirectory(prefix="wind2fe-", ignore_cleanup_errors=True) as scratch:
        tidy_job = functools.partial(_with_scratch, scratch, job)
        return forked(tidy_job, progress) if _may_fork() else _in_new_interpreter(tidy_job, progress)


def _with_scratch(scratch: str, job: Job[T], progress: Progress) -> T:
    """Temporary files go where the parent removes them, even after a crash."""
    tempfile.tempdir = scratch
    return job(progress)


def _in_new_interpreter(job: Job[T], progress: Progress) -> T:
    command = [sys.executable, "-P", "-c", f"from {__name__} import _main; _main({os.getpid()})"]
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
    }
    # The job goes by a file: writing to the pipe of a child that has died would send the caller a SIGPIPE.
    with tempfile.TemporaryFile() as log, tempfile.TemporaryFile() as order:
        pickle.dump(job, order)
        order.seek(0)
        with subprocess.Popen(command, stdin=order, stdout=subprocess.PIPE, stderr=log, env=environment) as child:
            assert child.stdout
            try:
                result: T = _collect(child.stdout, log, progress, child.wait)
            finally:
                child.kill()  # if interrupted
            return result


def _main(parent: int) -> NoReturn:
    if sys.platform == "linux":  # elsewhere it takes a thread, and this process may yet fork
        end_with(parent)
    job = pickle.load(sys.stdin.buffer)
    channel = os.fdopen(os.dup(1), "wb")
    _forget_signal_handlers()
    _log_to(2)
    _serve(job, channel)


def _forget_signal_handlers() -> None:
    """A handler of the caller's, such as one that saves its work on SIGTERM, must not run a second time in a child."""
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)
    if hasattr(signal, "SIGCHLD"):
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)


def _mute_files(keep: int) -> None:
    """Detach the files open for writing: closing a recorder would write the parent's buffered rows a second time.

    Sockets stay, since the Mumps solver needs those of its MPI library.
    """
    import fcntl

    null = os.open(os.devnull, os.O_WRONLY)
    for descriptor in [int(entry.name) for entry in Path("/dev/fd").iterdir()]:
        with contextlib.suppress(OSError):
            writable = fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
            if descriptor != keep and writable and stat.S_ISREG(os.fstat(descriptor).st_mode):
                os.dup2(null, descriptor)


def _drop_recorders() -> None:
    """Some recorders open their file by name as they are removed, so meanwhile this process may open none."""
    import resource

    ops = opensees.load()
    allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (0, ceiling))
    try:
        ops.remove("recorders")
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, ceiling))


def _log_to(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.stdin = open(0, closefd=False)  # noqa: SIM115
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    sys.stdout = sys.stderr = open(2, "w", buffering=1, encoding="utf-8", errors="replace", closefd=False)  # noqa: SIM115


def _serve(job: Job[Any], channel: IO[bytes]) -> NoReturn:
    def send(*message: object) -> None:
        pickle.dump(message, channel, protocol=pickle.HIGHEST_PROTOCOL)
        channel.flush()

    gc.freeze()  # or each of the many small lists that OpenSees returns brings nearer a sweep of every import
    try:
        send("result", job(lambda task, done: send("progress", task, done)))
    except Wind2feError as error:
        send("refusal", error)
    except BaseException as error:  # OpenSees' own error cannot be pickled
        said = str(error) if isinstance(error, ScriptError) else f"The analysis failed: {type(error).__name__}: {error}"
        send("failure", said, traceback.format_exc())
    finally:
        os._exit(0)


def _collect(channel: IO[bytes], log: IO[bytes], progress: Progress, wait: Callable[[], int | None]) -> Any:
    try:
        kind, *content = pickle.load(channel)
        while kind == "progress":
            progress(*content)
            kind, *content = pickle.load(channel)
    except (EOFError, pickle.UnpicklingError):
        kind = "crash"
    status = wait()
    if kind == "result":
        return content[0]
    if kind == "refusal":
        raise content[0]
    if kind == "crash":
        how = "" if status is None else f" (status {status})"
        raise Crash(f"OpenSees ended its process{how}.{last_words(log)}")
    error = AnalysisError(content[0] + last_words(log))
    error.add_note(content[1])
    raise error


def last_words(log: IO[bytes]) -> str:
    log.seek(max(log.seek(0, os.SEEK_END) - 2000, 0))
    lines = [line.strip() for line in log.read().decode(errors="replace").splitlines()]
    said = [line for line in lines if line and "Terminating" not in line][-4:]
    return "".join(f"\n  {line}" for line in ["Its last output:", *said]) if said else ""
