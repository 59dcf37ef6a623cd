"""The torsion of a sign whose centre of pressure moves to its windward edge, which gusts along the wind leave out."""

from dataclasses import replace

from wind2fe.loads import LoadCase
from wind2fe.loads.site import Site
from wind2fe.worksheet.formulas import Operand
from wind2fe.worksheet.steps import Sheet


def offset_cases(site: Site, peak: LoadCase, eccentricity: float, sheet: Sheet) -> list[LoadCase]:
    """The case of peak shear with the force on each solid sign moved either way, by a share of the sign's width."""
    frame = site.model.frame
    direction = peak.direction
    faced = {sign.name: plate for sign in site.signs if not sign.is_open for plate in sign.faces(direction).values()}
    if not faced or site.model.ndm == 2:
        return []
    sheet.use("eccentricity")
    if not eccentricity:
        return []
    # The inertia forces cannot be moved, so the pressure moves further and turns the sign for both.
    of_pressure = sum(forces.sum(axis=0) for forces in peak.forces.values()) @ direction
    with_inertia = peak.nodal[:, :3].sum(axis=0) @ direction
    cases = []
    for edge in (1, -1):
        axis = edge * frame.across(direction)
        forces = dict(peak.forces)
        for name, plate in faced.items():
            meaning = "offset of the peak force (key: eccentricity)"
            working = f"{eccentricity!r} * B", Operand("B", plate.width, "m")
            offset = sheet.about(name).add(
                "e", eccentricity * plate.width, "m", "as ASCE 7's case B", meaning, *working
            )
            forces[name] = peak.patches[name].shifted(forces[name], axis, offset * with_inertia / of_pressure)
        label = f"offset {frame.label(direction)}, edge {frame.label(axis)}"
        cases.append(replace(peak, name=label, kind="offset", forces=forces))
    return cases
