"""The torsion of a sign whose centre of pressure moves to its windward edge, which gusts along the wind leave out."""

from wind2fe.loads import LoadCase
from wind2fe.loads.signs import case_of, offset_forces, record_offsets
from wind2fe.loads.site import Site
from wind2fe.worksheet.steps import Sheet


def offset_cases(site: Site, peak: LoadCase, eccentricity: float, sheet: Sheet) -> list[LoadCase]:
    """The case of peak shear with the force on each solid sign moved either way, by a share of the sign's width."""
    offsets = record_offsets(site, peak, [sign for sign in site.signs if not sign.is_open], eccentricity, sheet)
    if not offsets:
        return []
    # The inertia forces cannot be moved, so the pressure moves further and turns the sign for both.
    of_pressure = sum(forces.sum(axis=0) for forces in peak.forces.values()) @ peak.direction
    with_inertia = peak.nodal[:, :3].sum(axis=0) @ peak.direction
    further = {name: offset * with_inertia / of_pressure for name, offset in offsets.items()}
    return [case_of(site, ("offset", edge), peak, offset_forces(site, peak, further, edge)) for edge in (1, -1)]
