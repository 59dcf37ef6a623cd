"""AISC 360's published examples and tables, and examples recomputed apart from wind2fe."""

from dataclasses import replace

import numpy as np

from validation.compare import Check
from wind2fe.codes.aisc360 import Member, Profile, strengths
from wind2fe.codes.aisc360.interaction import ASD, rod_forces
from wind2fe.model.sections import Anchors
from wind2fe.schema.units import FOOT, INCH, POUND

KIP = 1e3 * POUND
KSI = KIP / INCH**2
MANUAL = "AISC Steel Construction Manual"
EXAMPLES = "AISC Design Examples"
RECOMPUTED = "Recomputed only"
THREE_FIGURES = 0.6


def us(profile, fy, feet, **keys):
    return strengths(Member(profile, fy * KSI, feet * FOOT, elastic_modulus=29000 * KSI, **keys))


def tube(diameter, thickness):
    return Profile.tube(diameter * INCH, thickness * INCH)


def box(width, depth, thickness):
    """The tables round the corners to twice the thickness."""
    return Profile.box(width * INCH, depth * INCH, thickness * INCH, 2 * thickness * INCH)


def steel_members():
    def row(name, printed, ours, source):
        return Check(name, printed, ours, source, THREE_FIGURES)

    for feet, printed in ((18, 1190), (40, 901)):
        ours = 0.9 * us(tube(20, 0.465), 50, feet).compression / KIP
        yield row(f"Tube 20 × 0.465 in, {feet} ft: φPn (kip)", printed, ours, f"{MANUAL}, Table 4-5")
    ours = 0.9 * us(tube(20, 0.349), 46, 10).bending_z / KIP / FOOT
    yield row("Tube 20 × 0.349 in: φMn (kip·ft)", 442, ours, f"{MANUAL}, Table 3-14")
    ours = ASD.members * us(tube(16, 0.349), 50, 16).shear_y / KIP
    yield row("Tube 16 × 0.349 in: Vn/Ω (kip)", 154, ours, f"{EXAMPLES}, G.5")
    for feet, printed in ((18, 178), (24, 151), (40, 74.4)):
        ours = 0.9 * us(box(8, 12, 0.174), 50, feet, bends=(False, False)).compression / KIP
        yield row(f"Box 12 × 8 × 0.174 in, {feet} ft: φPn (kip)", printed, ours, f"{EXAMPLES}, E.10")
    ours = 0.9 * us(box(6, 10, 0.174), 50, 10, bends=(False, True)).bending_z / KIP / FOOT
    yield row("Box 10 × 6 × 0.174 in: φMn (kip·ft)", 59.7, ours, f"{EXAMPLES}, F.7B")
    inertia = 3.75 * 0.824**2 * INCH**4
    angle = replace(Profile.angle(5 * INCH, 0.5 * INCH), area=3.75 * INCH**2, inertia_y=inertia, inertia_z=inertia)
    ours = 0.9 * us(angle, 50, 5, web="planar").compression / KIP
    yield row("Angle as a web, with the table's A and ra: φPn (kip)", 52.8, ours, f"{EXAMPLES}, E.14A")
    tabled = {"area": 1.93 * INCH**2, "inertia_z": 1.93 * 0.783**2 * INCH**4, "modulus_y": 1.76 * INCH**3}
    ours = 0.9 * us(replace(Profile.angle(4 * INCH, INCH / 4), **tabled), 50, 6 / 1.14).bending_y / KIP / FOOT
    yield row("L4×4×¼, with the table's properties and Cb: φMnw (kip·ft)", 7.49, ours, f"{EXAMPLES}, F.11C")
    ours = 0.9 * us(Profile.angle(4 * INCH, INCH / 4), 50, 6).bending_z / KIP / FOOT
    yield Check("The same with sharp corners: φMnz (kip·ft)", 4.311, ours, RECOMPUTED, 0.1)
    (pull,), (shear,) = rod_forces(Anchors(20, 0.04, 1.31, 5e8), np.array([[-78.83, 57.9, 0, 0, 0, 1053.98]]))
    source = "scribd.com/document/571992113"
    yield row("20 anchor rods: axial force in the worst (kN)", 164.8, pull, source)
    yield row("20 anchor rods: shear in each (kN)", 2.90, shear, source)

    pole = 0.9e-3 * np.array(strengths(Member(Profile.tube(0.9, 0.014), 345e6, 10, 2.1)))
    for name, printed, ours in zip(
        ("φPn", "φVn", "φTn", "φMn"), (8710, 3630, 3167, 3139), pole[[1, 2, 4, 5]], strict=True
    ):
        yield Check(f"Pole 900 × 14 mm, 10 m: {name} (kN, kN·m)", printed, ours, RECOMPUTED, 0.1)
    for web, printed in (("planar", 153.0), ("space", 165.0), (None, 195.4)):
        own = strengths(Member(Profile.angle(0.1, 0.006), 250e6, 1.2, web=web))
        role = f"{web} web" if web else "chord"
        yield Check(
            f"Angle 100 × 6 mm, 1.2 m, as a {role}: φPn (kN)", printed, 0.9e-3 * own.compression, RECOMPUTED, 0.1
        )
    yield Check("The same: φMnw (kN·m)", 7.962, 0.9e-3 * own.bending_y, RECOMPUTED, 0.1)
    yield Check("The same: φMnz (kN·m)", 4.038, 0.9e-3 * own.bending_z, RECOMPUTED, 0.1)
