"""The report's working: steps and tallies, and the way from a case's forces to its base figures."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from markupsafe import Markup

from wind2fe.arrays import Array, resultant
from wind2fe.loads.site import Site
from wind2fe.output import typeset
from wind2fe.output.table import REACTIONS, Table, capital, numbers
from wind2fe.results import Case
from wind2fe.schema.units import Display
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet, Step, Tally

UNCONFIRMED = "† From memory: no source at hand confirms it. Check it against the standard; the named key overrides it."
NEGLIGIBLE = 1e-5
"""Of a case's largest force or moment. It would not show in four figures."""
SIDE_ON = 0.05
"""The cosine below which a wall counts as parallel to the wind."""


def steps_table(title: str, steps: Sequence[Step], display: Display, notes: Sequence[str] = ()) -> Table:
    rows = [
        (
            capital(step.meaning),
            typeset.working(step, display),
            display.number(step.value, step.kind),
            display.unit(step.kind),
            step.clause + " †" * step.unconfirmed,
        )
        for step in steps
    ]
    flag = [UNCONFIRMED] if any(step.unconfirmed for step in steps) else []
    headings = ["", "Working", "Value", "", "Source"]
    return Table(title, headings, list(dict.fromkeys(rows)), range(2, 3), [*notes, *flag], "steps")


def tally_table(tally: Tally, display: Display) -> Table:
    headings = [Markup("")]
    columns = [[*map(capital, tally.labels), "Sum"]]
    units = typeset.Units.suited_to([column.kind for column in tally.columns] + ["kg"], display)
    units = replace(units, in_mph=display.system == "US")  # as its speeds are shown
    formulas = []
    for column in tally.columns:
        unit = display.unit(column.kind)
        headings.append(typeset.symbol(column.symbol) + (f" ({unit})" if unit else ""))
        *cells, total = numbers(
            display, [*column.values, sum(column.values)], column.kind, max(map(abs, column.values))
        )
        columns.append([*cells, total if column.is_summed else ""])
        if column.formula:
            formulas.append(typeset.symbol(column.symbol) + " = " + typeset.in_symbols(column.formula, units))
    note = Markup('<span class="formulas">{}</span>. {}').format(Markup("; ").join(formulas), tally.note)
    return Table(tally.title, headings, list(zip(*columns, strict=True)), range(1, len(headings)), [note], "summed")


def working_tables(steps: Sequence[Step], tallies: Sequence[Tally], display: Display) -> list[Table]:
    """Scope by scope. Winds that print the same, as opposite ones often do, are printed once."""
    by_scope: dict[str, list[Table]] = {}
    for scope in dict.fromkeys(step.scope for step in steps):
        by_scope[scope] = [steps_table("", [step for step in steps if step.scope == scope], display)]
        for table in (tally_table(tally, display) for tally in tallies if tally.scope == scope):
            if table not in by_scope[scope]:
                by_scope[scope].append(table)
    alike: dict[str, list[str]] = defaultdict(list)
    for scope, tables in by_scope.items():
        alike[repr((_without_wind(scope), tables)) if scope.startswith("wind ") else scope].append(scope)
    found = []
    for scope, *others in alike.values():
        first, *rest = by_scope[scope]
        also = f" (and {', '.join(other.partition(',')[0] for other in others)})" if others else ""
        title = capital(scope or "site") + also
        found += [
            replace(first, title=title),
            *(replace(one, title=f"{title}: {one.title[0].lower()}{one.title[1:]}") for one in rest),
        ]
    return found


def _without_wind(scope: str) -> str:
    return re.sub(r"^wind [^,]*", "", scope)


def _parts(site: Site, case: Case) -> Iterator[tuple[str, Array, Array]]:
    """Each one's name, the places of its loads from the centre of the base, and those loads."""
    load = case.load
    origin = site.model.frame.origin
    for surface in site.surfaces:
        if surface.name not in load.forces:
            continue
        patches = load.patches[surface.name]
        zones = np.full(len(patches), "", dtype=object)
        facing = patches.normals @ load.direction
        zones[patches.is_wall] = ", side walls"
        zones[patches.is_wall & (facing < -SIDE_ON)] = ", windward walls"
        zones[patches.is_wall & (facing > SIDE_ON)] = ", leeward walls"
        zones[patches.is_parapet] = ", parapets"
        zones[patches.is_roof] = ", roof"
        zones[patches.is_roof & (facing < -1e-6)] = ", windward slope"
        zones[patches.is_roof & (facing > 1e-6)] = ", leeward slope"
        for zone in sorted(set(zones), reverse=True):
            yield surface.name + zone, patches.centres[zones == zone] - origin, load.forces[surface.name][zones == zone]
    if load.inertia is not None:
        yield "inertia", site.model.xyz - origin, load.inertia


def resultant_tables(site: Site, case: Case, display: Display) -> list[Table]:
    """Each part's force and where it acts, and the base figures that they add up to."""
    parts = list(_parts(site, case))
    total = sum(resultant(places, loads) for _, places, loads in parts) + np.zeros(6)
    least_force = NEGLIGIBLE * np.abs(total[:3]).max()
    least_moment = least_force * site.model.size

    def moments(values: Array) -> list[str]:
        return [display.number(value, "N*m") if abs(value) > least_moment else "0" for value in values]

    rows = []
    for name, places, loads in parts:
        couple = resultant(places, loads)[3:]
        for axis in np.flatnonzero(np.abs(loads[:, :3].sum(axis=0)) > least_force):
            force = loads[:, axis].sum()
            centre = loads[:, axis] @ places / force
            moment = np.cross(centre, force * np.eye(3)[axis])
            couple -= moment
            arms = [
                "" if index == axis else numbers(display, [arm], "m", site.model.size)[0]
                for index, arm in enumerate(centre)
            ]
            rows.append([capital(name), "xyz"[axis], display.number(force, "N"), *arms, *moments(moment)])
        if np.abs(couple).max() > least_moment:
            rows.append([capital(name), "a couple", "", "", "", "", *moments(couple)])
    rows.append(["Sum", "", "", "", "", "", *moments(total[3:])])
    headings = [
        "Part",
        "Along",
        display.heading("F", "N"),
        *(display.heading(axis, "m") for axis in "xyz"),
        *(display.heading(name, "N*m") for name in REACTIONS[3:]),
    ]
    note = "x, y and z are where the force acts, from the centre of the base. Moments are r × F, by the right hand."
    total[np.abs(total) <= np.repeat([least_force, least_moment], 3)] = 0
    return [
        Table(f"Case {case.name}: from the forces to the base", headings, rows, range(2, 9), [note], "summed"),
        _base_figures(site, case, total, display),
    ]


def _base_figures(site: Site, case: Case, total: Array, display: Display) -> Table:
    sheet = Sheet()
    first, second = np.flatnonzero(site.model.in_plan[:3]).tolist()
    for symbol, offset, kind, meaning in (("V", 0, "N", "base shear"), ("M", 3, "N*m", "overturning moment")):
        one, other = (Operand(REACTIONS[offset + axis], total[offset + axis], kind) for axis in (first, second))
        formula = f"sqrt({one.symbol}^2 + {other.symbol}^2)"
        sheet.add(symbol, np.hypot(one.value, other.value), kind, "statics", meaning, formula, one, other)
    of_loads = sheet.steps[-1].value
    sheet.add("T", abs(total[3:] @ site.model.frame.up), "N*m", "statics", f"torsion, about {site.model.up}")
    if abs(case.figures["overturning_moment"] - of_loads) > 1e-3 * of_loads:
        meaning = "overturning moment of the reactions, with the weight on the deflected shape"
        sheet.add("Mr", case.figures["overturning_moment"], "N*m", "the model's solution", meaning)
    return steps_table("", sheet.steps, display)
