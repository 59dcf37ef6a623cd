"""Hands a structure to wind2fe as an analyst would: as a live model, or as a script with a project file."""

import tomlkit

import wind2fe as w2
from zoo.description import Cladding, ExposedMembers, Fitting, Sign, is_on_site
from zoo.mesh import Mesh
from zoo.script import DEAD_PATTERN, Script
from zoo.sections import YIELD_STRENGTH
from zoo.winds import wind_tables

SURFACE_CLASSES = {"members": w2.Members, "panel": w2.Panel, "attachment": w2.Attachment, "building": w2.Building}
WIND_CLASSES = {
    "asce7-22": w2.Asce7,
    "aashto-lts": w2.Aashto,
    "en1991": w2.En1991,
    "iqs301": w2.Iqs301,
    "spectral": w2.Spectral,
    "time-history": w2.TimeHistory,
    "vortex": w2.Vortex,
}


def script_of(structure, modelling):
    return Script(Mesh(structure, modelling.refinement), modelling)


def analyze(script, **wind_keys):
    """Build the model in OpenSeesPy and analyse it. `wind_keys` replace those keys in each of its winds."""
    ops = w2.opensees()
    try:
        script.run(ops)
        model = w2.attach(**_structure_keys(script))
        surfaces = [SURFACE_CLASSES[keys["type"]](name=name, **keys) for name, keys in _surface_tables(script).items()]
        winds = [
            WIND_CLASSES[keys["method"]](name=name, **keys | wind_keys)
            for name, keys in wind_tables(script.structure, script.modelling.turn).items()
        ]
        options = _check_tables(script.structure)
        # The model is thrown away afterwards, so only a time history, which demands it, pays for a forked copy.
        in_place = not any(isinstance(wind, w2.TimeHistory) for wind in winds)
        return w2.analyze(model, *surfaces, *winds, in_place=in_place, allow_damage=True, **options)
    finally:
        ops.wipe()


def project_tables(script):
    """The tables of a project file for a script that is saved beside it."""
    return {
        "structure": {"type": "script", "path": "model.py", **_structure_keys(script)},
        "surface": _surface_tables(script),
        "wind": wind_tables(script.structure, script.modelling.turn),
        **_check_tables(script.structure),
    }


def write_project(folder, script, tables):
    """Save a script and its project file in a folder, and return the path of the project file."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / tables["structure"]["path"]).write_text(script.text(), encoding="utf-8")
    path = folder / "project.toml"
    path.write_text(tomlkit.dumps(tables), encoding="utf-8")
    return path


def _check_tables(structure):
    """The checks that must be asked for: the fatigue of a highway structure's base, and the comfort of a tower."""
    tables = {}
    if structure.anchors and "aashto" in structure.winds:
        tables["fatigue"] = {"detail": "socket"}
    if "across" in structure.winds:
        tables["checks"] = {"comfort": {"speed": "18 m/s", "occupancy": "office"}}
    return tables


def _structure_keys(script):
    structure = script.structure
    keys = {"units": script.modelling.units, "damping": structure.damping, "gravity": {"dead": [DEAD_PATTERN]}}
    sections = [
        {"name": group, "elements": _elements_of(script, group), "yield_strength": f"{YIELD_STRENGTH} Pa"}
        | section.shape_keys()
        for group, section in structure.checked_sections.items()
    ]
    if sections:
        keys["sections"] = sections
    if structure.anchors:
        keys["anchors"] = structure.anchors
    return keys


def _elements_of(script, group):
    return [tag for tag, line in zip(script.line_tags, script.lines, strict=True) if line.member.group == group]


def _in_metres(values):
    return [f"{value} m" for value in values]


def _surface_tables(script):
    writers = {ExposedMembers: _members_table, Sign: _sign_table, Fitting: _fitting_table, Cladding: _cladding_table}
    return {surface.name: writers[type(surface)](script, surface) for surface in script.structure.surfaces}


def _members_table(script, surface):
    sections = {member.group: member.section for member in script.structure.members}
    groups = []
    for group in surface.groups:
        if surface.flat_width:
            width, shape = surface.flat_width, "flat"
        else:
            width, shape = sections[group].width, sections[group].wind_shape()
        groups.append({"elements": _elements_of(script, group), "width": f"{width} m", "shape": shape})
    return {"type": "members", "form": surface.form, "groups": groups}


def _sign_table(script, sign):
    return {"type": "panel", "corners": [_in_metres(script.position(corner)) for corner in sign.corners]}


def _fitting_table(script, fitting):
    return {"type": "attachment", "node": script.tag_at(fitting.at), "area": f"{fitting.area} m^2"}


def _cladding_table(script, cladding):
    table = {"type": "building"}
    if cladding.tributary_width:
        table["width"] = f"{cladding.tributary_width} m"
        table["whole_width"] = f"{5 * cladding.tributary_width} m"
    if cladding.outline:
        table["outline"] = [_in_metres(script.position((x, y, 0.0))[:2]) for x, y in cladding.outline]
    own_nodes = [tag for tag, point in zip(script.node_tags, script.mesh.points, strict=True) if is_on_site(point)]
    has_neighbour = len(own_nodes) < len(script.node_tags)
    if has_neighbour:
        table["nodes"] = own_nodes
    return table
