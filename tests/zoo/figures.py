"""Reads the headline figures and ratios of one structure from a result, and compares two sets of them."""

from dataclasses import dataclass

import numpy as np

from zoo.winds import FATIGUE_WIND

TOLERANCE = 0.03
"""Every law allows this much. A law that fails is a fault to mend, and never a reason to widen it."""
GROUPS = ("loads", "sway", "stability", "steel", "forces", "dynamics")
LEAST_MASS_RATIO = 0.05
"""A mode that moves less of the mass than this is a local one, such as that of a lightning rod."""

_LOAD_FIGURES = ("base_shear", "overturning_moment", "roof_uplift", "gust_factor", "structural_factor")
_CHECK_GROUPS = {"deflection": "sway", "drift": "sway", "stability": "stability", "comfort": "dynamics"}
"""The group of each check that is not one of strength."""


@dataclass(frozen=True)
class Figure:
    group: str
    value: float | None
    """None stands for a check that was not made."""
    wind: str = ""
    round_off: float = 0.0
    """A value of this size is no different from zero."""


def figures_of(result, script, subject):
    """The figures of `subject` by name. `script` built the model, which may hold more than the subject."""
    result = own_result(result, script.tag_at(subject.top))
    figures = {"frequency": Figure("dynamics", min(sway_frequencies(result), default=None))}
    for detail in result.fatigue:
        figures[f"fatigue ratio of the {detail.name}"] = Figure("steel", detail.ratio, FATIGUE_WIND)
    for name, wind in result.winds.items():
        for label, group, value, round_off in _wind_figures(wind, result.model, script, subject):
            # All that vortex shedding does follows from a mode and its damping.
            figures[f"{name}: {label}"] = Figure("dynamics" if name == "vortex" else group, value, name, round_off)
    return figures


def own_result(result, node_tag):
    """The result of the separate structure that holds a node, or the whole result if there is only one."""
    structures = getattr(result, "structures", {})
    if not structures:
        return result
    (found,) = [part for part in structures.values() if node_tag in part.model.tags[part.model.connected]]
    return found


def sway_frequencies(result):
    """The frequencies of the modes that move a notable share of the mass in plan."""
    ratios = result.modes.mass_ratios
    in_plan = sum(ratios[axis] for axis in "xyz" if axis != result.model.up and axis in ratios)
    return result.modes.frequencies[in_plan >= LEAST_MASS_RATIO].tolist()


def reports_coarse_mesh(result):
    return any(finding.code == "coarse-mesh" for finding in getattr(result, "findings", ()))


def differences(expected, found):
    """Describe, by name, each figure that differs by more than the tolerance or that only one of the two sets has."""
    sentences = {}
    for name in expected | found:
        first, second = (figures[name].value if name in figures else None for figures in (expected, found))
        if first is None and second is None:
            continue
        if first is None or second is None:
            sentences[name] = f"{name} went from {first} to {second}"
        elif not abs(second - first) <= max(TOLERANCE * abs(first), expected[name].round_off):  # NaN differs too
            change = f" ({second / first - 1:+.1%})" if abs(first) > expected[name].round_off else ""
            sentences[name] = f"{name} went from {first:.4g} to {second:.4g}{change}"
    return sentences


def _wind_figures(wind, model, script, subject):
    """Yield the label, the group, the value and the round-off of each figure of one wind."""
    summary = wind.summary
    force_round_off = 1e-4 * summary["base_shear"]
    for label in (*_LOAD_FIGURES, "gust_loading_factor"):
        yield label, "loads", summary.get(label), force_round_off if label == "roof_uplift" else 0.0
    yield "torsion", "loads", summary["torsion"], 1e-4 * summary["overturning_moment"]
    yield "top displacement", "sway", summary["top_displacement"], 0.0
    yield "amplitude", "dynamics", summary.get("amplitude"), 0.0
    yield "acceleration", "dynamics", wind.acceleration, 0.0
    yield "corner acceleration", "dynamics", wind.corner_acceleration, 0.0

    own_groups = {member.group for member in subject.members}
    company_groups = {member.group for member in script.structure.members} - own_groups
    strength_group = "steel" if subject.checked_sections else "forces"
    for check in wind.checks:
        if check.name not in company_groups:
            yield f"{check.name} ratio", _CHECK_GROUPS.get(check.name, strength_group), check.ratio, 0.0

    # Displacements and forces are read at the joints, because every mesh has those.
    joint_rows = _rows(model.tags, [script.tag_at(point) for point in subject.joints])
    displacements = np.array([case.response.displacements[joint_rows, :3] for case in wind.cases])
    yield "largest displacement of a joint", "sway", float(np.linalg.norm(displacements, axis=-1).max()), 0.0

    own_lines = {
        tag: line for tag, line in zip(script.line_tags, script.lines, strict=True) if line.member.group in own_groups
    }
    line_rows = _rows(model.lines.tags, own_lines)
    at_joints = np.array([line.at_joints for line in own_lines.values()])
    forces = np.array([case.response.member_forces[line_rows][at_joints] for case in wind.cases])
    yield "largest axial force", "forces", float(np.abs(forces[..., 0]).max()), force_round_off
    yield "largest moment", "forces", float(np.linalg.norm(forces[..., 4:], axis=-1).max()), force_round_off

    # An envelope also looks between the nodes, so it finds the stress at the middle of a span on any mesh.
    is_checked = np.array([line.member.is_checked for line in own_lines.values()])
    if is_checked.any():
        stresses = wind.envelopes["wind"].von_mises.high[line_rows[is_checked]]
        yield "largest stress", "forces", float(stresses.max()), 0.0


def _rows(tags, wanted_tags):
    row_of = {tag: row for row, tag in enumerate(tags.tolist())}
    return np.array([row_of[tag] for tag in wanted_tags])
