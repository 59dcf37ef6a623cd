"""The memory law: a repeated, resumed, cached or parallel run equals a fresh one."""

import copy
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import wind2fe as w2
from zoo import builder
from zoo.families import generate
from zoo.figures import Figure, differences, figures_of
from zoo.modelling import Modelling
from zoo.runs import run

GROUP = "all"
FIRST_ROW = {"wind.static.speed": "45 m/s"}
FURTHER_ROWS = [{"wind.static.speed": "38 m/s"}, FIRST_ROW | {"structure.damping": "3 %"}]


def _any_structure(structure):
    return True


def _has_anchors(structure):
    return structure.anchors is not None


def _is_buffeted(structure):
    return "spectral" in structure.winds and not structure.is_clad


def _has_deflection_check(structure):
    return not structure.is_clad


@dataclass(frozen=True)
class Variant:
    compare: Callable
    """Takes a structure and an empty folder, and returns the breaches."""
    suits: Callable = _any_structure

    def groups(self, structure):
        return [GROUP]

    def judge(self, family, seed):
        with tempfile.TemporaryDirectory() as folder:
            return {GROUP: self.compare(generate(family, seed), Path(folder))}


def _project(structure):
    """The script and the project's tables. Two winds are enough here, and keep a sweep short."""
    script = builder.script_of(replace(structure, winds=structure.winds[:2]), Modelling())
    return script, builder.project_tables(script)


def _sweep(folder, script, tables, rows, out, workers=1):
    path = builder.write_project(folder, script, tables)
    return w2.sweep(path, rows=rows, out=folder / out, workers=workers)


def _row_differences(fresh_rows, rows):
    breaches = []
    for fresh, row in zip(fresh_rows, rows, strict=True):
        if bool(fresh.error) != bool(row.error):
            breaches.append(f"only one run of the row {row.inputs} was refused: {fresh.error or row.error}")
        else:
            breaches += differences(_row_figures(fresh), _row_figures(row)).values()
    return breaches


def _row_figures(row):
    torsion_round_off = 1e-4 * row.figures.get("static.overturning_moment", 0.0)
    return {
        f"{name} of the row {row.inputs}": Figure(GROUP, value, round_off=torsion_round_off * name.endswith("torsion"))
        for name, value in row.figures.items()
    }


def _repeated_run(structure, folder):
    """Analyse a heavier twin with the same tags and then the structure. Compare with its script in another process."""
    run(_heavier(structure), Modelling())
    repeated = run(structure, Modelling())
    script = builder.script_of(structure, Modelling())
    try:
        fresh = w2.run(builder.write_project(folder, script, builder.project_tables(script)))
    except w2.Wind2feError as error:
        return [] if repeated.refusal else [f"only the fresh run was refused: {error}"]
    if repeated.refusal:
        return [f"only the repeated run was refused: {repeated.refusal}"]
    return list(differences(figures_of(fresh, script, structure), repeated.figures).values())


def _repeated_history(structure, folder):
    """A seeded time history must repeat too.

    The other laws leave time histories out. A record is one random sample of the wind, and another mesh or other axes
    may draw another sample from the same seed.
    """
    return _repeated_run(replace(structure, winds=("history",), directions=(90.0,)), folder)


def _heavier(structure):
    """The same structure with half as much again of the masses that it carries."""
    masses = [replace(lump, mass=1.5 * lump.mass) for lump in structure.masses]
    members = [replace(member, carried_mass=1.5 * member.carried_mass) for member in structure.members]
    return replace(structure, masses=masses, members=members)


def _resumed_sweep(structure, folder):
    """Run one row, and then the whole sweep in the same folder."""
    project, rows = _project(structure), [*FURTHER_ROWS, FIRST_ROW]
    _sweep(folder, *project, [FIRST_ROW], "resumed")
    return _row_differences(_sweep(folder, *project, rows, "fresh"), _sweep(folder, *project, rows, "resumed"))


def _parallel_sweep(structure, folder):
    """Compare a sweep on two workers with each of its rows alone."""
    project, rows = _project(structure), [FIRST_ROW, *FURTHER_ROWS]
    alone = [_sweep(folder, *project, [row], f"row {number}")[0] for number, row in enumerate(rows)]
    return _row_differences(alone, _sweep(folder, *project, rows, "parallel", workers=2))


def _sweep_after_a_change(folder, before, after):
    """Sweep one project, and then a changed one into the same folder. Each is a script and its tables."""
    _sweep(folder, *before, [FIRST_ROW], "cached")
    return _row_differences(_sweep(folder, *after, [FIRST_ROW], "fresh"), _sweep(folder, *after, [FIRST_ROW], "cached"))


def _changed_script(structure, folder):
    return _sweep_after_a_change(folder, _project(structure), _project(_heavier(structure)))


def _changed_wind(structure, folder):
    script, tables = _project(structure)
    changed = copy.deepcopy(tables)
    changed["wind"]["static"]["exposure"] = "B"
    return _sweep_after_a_change(folder, (script, tables), (script, changed))


def _changed_fatigue(structure, folder):
    script, tables = _project(structure)
    before, after = (tables | {"fatigue": {"detail": detail}} for detail in ("groove", "socket"))
    return _sweep_after_a_change(folder, (script, before), (script, after))


def _stated_default(structure, folder):
    """The default `drift_limit` is 1/400. Once it is stated, it also replaces the usual limit on deflection."""
    script, tables = _project(structure)
    changed = copy.deepcopy(tables)
    changed["wind"]["static"]["drift_limit"] = "1/400"
    return _sweep_after_a_change(folder, (script, tables), (script, changed))


VARIANTS = {
    "repeated": Variant(_repeated_run),
    "repeated-history": Variant(_repeated_history, suits=_is_buffeted),
    "resumed": Variant(_resumed_sweep),
    "parallel": Variant(_parallel_sweep),
    "changed-script": Variant(_changed_script),
    "changed-wind": Variant(_changed_wind),
    "changed-fatigue": Variant(_changed_fatigue, suits=_has_anchors),
    "stated-default": Variant(_stated_default, suits=_has_deflection_check),
}
