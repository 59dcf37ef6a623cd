"""The billboard study's 18 poles beside ours, sized to its 200 MPa. Run `python -m validation.poles` in tests/."""

import tempfile
from pathlib import Path

import wind2fe as w2
from validation.compare import rows
from wind2fe.codes.aisc360 import Profile

PROJECT = """
[structure]
type = "billboard"
frame = "stick"
height = "{height_m} m"
panel = {{ width = "{panel_width_m} m", height = "4 m", mass = "{panel_mass_kg_m2} kg/m^2" }}
pole = {{ diameter = "1 m", thickness = "20 mm" }}

[wind.study]
method = "spectral"
speed = "38.89 m/s"
terrain = "{terrain}"
directions = "+y"
aerodynamic_damping = "per-length"
coherence = {{ lateral = 0 }}
eccentricity = 0
"""
HEAD = """| Terrain | Height, width (m) | The study (mm) | MPa | Ours (mm) | MPa | Modulus | Mass |
|---|---|---|--:|---|--:|--:|--:|"""


def sized(row):
    """The study's pole, ours, and our stress."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "pole.toml")).write_text(PROJECT.format(**row))
        found = w2.size(path, stress="200 MPa", slenderness=50)
    theirs = Profile.tube(float(row["pole_diameter_cm"]) / 100, float(row["pole_thickness_mm"]) / 1e3)
    return theirs, Profile.tube(*found.sizes["pole"]), 200 * found.ratios["pole"]


if __name__ == "__main__":
    print(HEAD)
    for row in rows("billboards"):
        theirs, ours, stress = sized(row)
        print(
            f"| {row['terrain']} | {row['height_m']}, {row['panel_width_m']} "
            f"| {1e3 * theirs.width:g} × {1e3 * theirs.thickness:g} | {float(row['pole_stress_MPa']):.0f} "
            f"| {1e3 * ours.width:g} × {1e3 * ours.thickness:g} | {stress:.0f} "
            f"| {ours.modulus / theirs.modulus:.2f} | {ours.area / theirs.area:.2f} |"
        )
