"""Runs a sweep on local processes or on Dask, and keeps each finished row so that it can resume."""

import contextlib
import hashlib
import json
import multiprocessing
import os
from collections import defaultdict
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import as_completed
from functools import partial
from pathlib import Path
from typing import Any

import loky

from wind2fe.analysis.project import Project, parse_project
from wind2fe.engine.isolation import Progress, apart, silent
from wind2fe.engine.lifetime import end_with
from wind2fe.errors import InputError, Wind2feError
from wind2fe.structures.base import Structure
from wind2fe.sweeps.identity import identity_of, identity_of_script, identity_of_structure, program_identity
from wind2fe.sweeps.jobs import Outcome, run_job
from wind2fe.sweeps.keys import Row, varied
from wind2fe.sweeps.rows import Plan, plan_sweep
from wind2fe.sweeps.table import Sweep, SweepRow, write_table

ROWS_PER_JOB = 16


def sweep(
    path: str | Path,
    grid: Mapping[str, Sequence[Any]] | None = None,
    rows: Sequence[Row] | None = None,
    *,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Sweep:
    """Vary a project file, and write the results as one table.

    Args:
        path: Of the TOML file.
        grid: Values for each dotted key; every combination is run. This and `rows` replace the file's [sweep] table.
        rows: Variations, each a mapping from dotted keys to values.
        out: The output folder. Default: vtk_out/ and the file's name.
        workers: The number of local processes. Default: one for each core.
        scheduler: The address of a Dask scheduler to run on instead.
        progress: Is called with the name of each stage and the share of it that is done.
    """
    plan = plan_sweep(Path(path), grid, rows)
    return run_plan(plan, Path(out) if out else Path("vtk_out") / plan.path.stem, workers, scheduler, progress)


def run_plan(plan: Plan, folder: Path, workers: int | None, scheduler: str | None, progress: Progress) -> Sweep:
    store = _Store(folder / ".wind2fe-rows")
    outcomes = dict[int, Outcome]()
    waiting: dict[str, list[tuple[int, Project]]] = defaultdict(list)
    for index, row in enumerate(plan.rows):
        try:
            project = parse_project(varied(plan.table, row), plan.path, [])
        except InputError as error:
            outcomes[index] = {"error": str(error)}
            continue
        if kept := store.get(project):
            outcomes[index] = kept | {"reused": True}
        else:
            waiting[identity_of_structure(project)].append((index, project))
    if not waiting and all("error" in outcome for outcome in outcomes.values()):
        raise InputError("sweep: no row is valid. In the first:\n" + outcomes[0]["error"])

    workers = workers or loky.cpu_count()
    size = min(ROWS_PER_JOB, max(-(-sum(map(len, waiting.values())) // workers), 1))
    batches = [group[start : start + size] for group in waiting.values() for start in range(0, len(group), size)]
    jobs = [[project for _, project in batch] for batch in batches]
    progress("Sweep", len(outcomes) / len(plan.rows))
    with contextlib.closing(_on_dask(jobs, scheduler) if scheduler else _locally(jobs, workers)) as finished:
        for number, results in finished:
            for (index, project), outcome in zip(batches[number], results, strict=True):
                outcomes[index] = outcome
                store.put(project, outcome)
            progress("Sweep", len(outcomes) / len(plan.rows))
    done = Sweep(
        SweepRow.of(row, outcomes[index], plan.findings + plan.row_findings[index])
        for index, row in enumerate(plan.rows)
    )
    done.units = plan.base.output.units
    write_table(done, folder, plan.path)
    return done


def _locally(jobs: list[list[Project]], workers: int) -> Generator[tuple[int, list[Outcome]], None, None]:
    is_in_pool = multiprocessing.current_process().daemon  # a pool's own worker may not start another pool
    if min(workers, len(jobs)) <= 1 or is_in_pool:
        yield from enumerate(map(run_job, jobs))
        return
    # Unlike multiprocessing, loky does not run the caller's main script again in each worker.
    pool = loky.ProcessPoolExecutor(
        min(workers, len(jobs)), initializer=end_with, initargs=[os.getpid()], env={"OPENBLAS_NUM_THREADS": "1"}
    )
    try:
        numbers = {pool.submit(run_job, job): number for number, job in enumerate(jobs)}
        for future in as_completed(numbers):
            yield numbers[future], _outcomes(future, len(jobs[numbers[future]]))
    finally:
        pool.shutdown(kill_workers=True)


def _on_dask(jobs: list[list[Project]], scheduler: str) -> Generator[tuple[int, list[Outcome]], None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError('scheduler: Dask is not installed. Install it with: pip install "wind2fe[dask]"') from None
    dask: Any = distributed
    try:
        client = dask.Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler: no Dask scheduler answers at {scheduler} ({error}). Check the address.") from None
    with client:
        numbers = {client.submit(run_job, job, pure=False): number for number, job in enumerate(jobs)}
        for future in dask.as_completed(numbers, loop=client.loop):
            yield numbers[future], _outcomes(future, len(jobs[numbers[future]]))


def _outcomes(future: Any, count: int) -> list[Outcome]:
    try:
        return list(future.result())
    except Exception as error:  # a worker died, or lacks wind2fe
        return [{"error": f"The worker failed: {type(error).__name__}: {error}"}] * count


def _run_script(structure: Structure, progress: Progress) -> str:
    return identity_of_script(structure.build())


class _Store:
    """Finished rows, each under a digest of its whole input and of the program. Failed rows are always tried again."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.program = program_identity()
        self._scripts: dict[str, str] = {}

    def _script_now(self, project: Project) -> str:
        """The script is run again, since it may take its numbers from a database, the environment or a new file."""
        structure = project.structure
        assert isinstance(structure, Structure)
        key = identity_of_structure(project)
        if key not in self._scripts:
            self._scripts[key] = apart(partial(_run_script, structure))
        return self._scripts[key]

    def _path(self, project: Project) -> Path:
        inputs = self.program + identity_of(project)
        return self.folder / f"{hashlib.sha256(inputs.encode()).hexdigest()[:32]}.json"

    def get(self, project: Project) -> Outcome | None:
        try:
            outcome: Outcome = json.loads(self._path(project).read_text(encoding="utf-8"))
            return outcome if not outcome["script"] or outcome["script"] == self._script_now(project) else None
        except (OSError, ValueError, KeyError, Wind2feError):  # also a file that an interruption cut short
            return None

    def put(self, project: Project, outcome: Outcome) -> None:
        if "error" not in outcome:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                self._path(project).write_text(json.dumps(outcome), encoding="utf-8")
            except OSError as error:
                raise InputError(
                    f"out: cannot write to {self.folder.parent} ({error.strerror}). Choose another folder."
                ) from None
