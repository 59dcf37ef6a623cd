"""Published and closed-form values against ours. `python -m validation.table`, run in tests/, puts them in the docs."""

import numpy as np
from support import billboard, building, case, run_model, solve, step

import wind2fe as w2
from validation import separate
from validation.across import across_the_wind, fatigue_examples, vortices
from validation.compare import Check, rows, worst
from validation.eurocode import eurocode_members, eurocode_site_and_signs, eurocode_towers
from validation.roofs import pitched_roofs
from validation.steel import steel_members
from wind2fe.codes import asce7
from wind2fe.schema.units import FOOT, MPH, POUND, PSF

BAGHDAD = "Baghdad billboard study"
STUDY = "ceej.aut.ac.ir, article 5725"
DAWOOD = "Dawood, IJIRSET 6(7), 2017"
SEPARATE = "[A separate calculation](../tests/validation/separate.py)"
AS_PUBLISHED = {"aerodynamic_damping": "per-length", "coherence": {"lateral": 0}}


def baghdad_billboard():
    winds, shears = run_model("baghdad_comparison").winds, {}
    for name, code, printed, percent in (
        ("asce", "ASCE 7-05", (210.84, 2740.92, 843.36), 2),
        ("iraq", "IQS 301", (165, 2145, 660), 0.5),
    ):
        ours = np.abs(case(winds[name], "B +y, edge +x").applied["panel"][[1, 3, 5]]) / 1e3
        shears[name] = ours[0]
        for what, theirs, value in zip(("force (kN)", "moment (kN·m)", "torsion (kN·m)"), printed, ours, strict=True):
            yield Check(f"Baghdad panel, {code}: {what}", theirs, value, BAGHDAD, percent)
    yield Check("Baghdad panel: IQS 301 over ASCE 7-05", 0.78, shears["iraq"] / shears["asce"], BAGHDAD, 2)


def tall_billboard():
    terrains = {
        "open": (23.58, 56.18, 262.93, 2.38),
        "suburban": (17.10, 47.19, 220.31, 2.76),
        "urban": (12.00, 40.24, 187.23, 3.35),
    }
    site = {"speed": "40 m/s", "directions": "+y"}
    winds = [
        w2.Spectral(name=f"{name}{paper}", terrain=name, **site | (AS_PUBLISHED if paper else {}))
        for name in terrains
        for paper in (0, 1)
    ]
    result = w2.analyze(billboard(), winds)
    for axis in "xy":
        periods = result.modes.periods[result.modes.mass_ratios[axis] > 0.01]
        for number, (theirs, ours) in enumerate(zip(separate.periods(), periods, strict=False), start=1):
            yield Check(f"26.5 m stick: period {number} along {axis} (s)", theirs, ours, SEPARATE, 1)
    for name, (mean, peak, stress, printed) in terrains.items():
        paper = result.winds[f"{name}1"]
        yield Check(
            f"26.5 m, {name}: mean displacement (cm)", mean, 100 * paper.summary["mean_displacement"], STUDY, 0.5
        )
        yield Check(
            f"26.5 m, {name}, the study's method: peak (cm)", peak, 100 * paper.summary["top_displacement"], STUDY, 2
        )
        yield Check(
            f"26.5 m, {name}, the study's method: stress (MPa)",
            stress,
            paper.buffeting[0].quantities["pole_stress"].peak / 1e6,
            STUDY,
            2,
        )
        yield Check(f"26.5 m, {name}, the study's method: GLF", printed, paper.summary["gust_loading_factor"], STUDY, 2)
        yield Check(
            f"26.5 m, {name}, our defaults: GLF",
            separate.buffeting(name)[0],
            result.winds[f"{name}0"].summary["gust_loading_factor"],
            SEPARATE,
            1,
        )
    yield Check(
        "26.5 m, open: modal aerodynamic damping",
        separate.buffeting("open")[1],
        step(result.winds["open0"], "ζa"),
        SEPARATE,
        1,
    )


def roughness_of_open_terrain():
    site = {"speed": "30 m/s", "terrain": "open", "directions": "+y", **AS_PUBLISHED}
    winds = w2.analyze(billboard(), [w2.Spectral(name=z0, z0=z0, **site) for z0 in ("0.03 m", "0.1 m")]).winds
    for (z0, wind), printed in zip(winds.items(), (2.23, 2.50), strict=True):
        yield Check(
            f"26.5 m at 30 m/s, z0 = {z0}, the study's method: GLF",
            printed,
            wind.summary["gust_loading_factor"],
            STUDY,
            2,
        )


def eighteen_billboards():
    found = {"gust_loading_factor": [], "peak_displacement_cm": [], "pole_stress_MPa": []}
    for row in rows("billboards"):
        panel = {"width": f"{row['panel_width_m']} m", "height": "4 m", "mass": f"{row['panel_mass_kg_m2']} kg/m^2"}
        pole = {"diameter": f"{row['pole_diameter_cm']} cm", "thickness": f"{row['pole_thickness_mm']} mm"}
        spectral = w2.Spectral(speed="38.89 m/s", terrain=row["terrain"], directions="+y", **AS_PUBLISHED)
        quantities = solve(billboard(panel, pole, height=f"{row['height_m']} m"), spectral).buffeting[0].quantities
        top = quantities["top_displacement"]
        for name, ours in zip(found, (top.factor, 100 * top.peak, quantities["pole_stress"].peak / 1e6), strict=True):
            found[name].append((row[name], float(ours)))
    for title, pairs in zip(("GLF", "peak displacement (cm)", "stress (MPa)"), found.values(), strict=True):
        yield worst(f"Billboards by the study's method: {title}", pairs, STUDY, percent=2)


def maysan_pressures():
    pairs = []
    for row in rows("building_pressures"):
        sides = float(row["length_m"]), float(row["width_m"])
        width, depth = sides if row["wind_normal_to"] == "length" else sides[::-1]
        qz, qh = asce7.velocity_pressure(42, asce7.kz([float(row["z_m"]), float(row["height_m"])], "B"), kd=0.85)
        pairs.append((row["net_pressure_kPa"], 0.85 * (0.8 * qz - asce7.leeward_cp(depth / width) * qh) / 1e3))
    yield worst("Maysan buildings: net wall pressure (kPa)", pairs, DAWOOD, absolute=0.012)


def maysan_forces():
    """The paper takes its parapet as one more metre of wall. The frame plays no part, so it is a coarse one."""
    shears, torsions, wind = (
        [],
        [],
        w2.Asce7("7-05", speed="42 m/s", exposure="B", gust_factor=0.85, directions=["+x", "+y"]),
    )
    for row in rows("building_forces"):
        plan, height = [f"{row['length_m']} m", f"{row['width_m']} m"], f"{(float(row['height_m']) + 1) / 2} m"
        frame = building(plan=plan, storeys=2, storey_height=height, bays={"x": "99 m", "y": "99 m"})
        solved = solve(frame, wind, modes=3)
        for axis, side in (("y", "length"), ("x", "width")):
            ours = case(solved, f"1 +{axis}, +GCpi, roof zones").figures["base_shear"]
            shears.append((row[f"shear_normal_to_{side}_kN"], ours / 1e3))
        if row["length_m"] == row["width_m"]:
            torsions.append((row["torsion_kNm"], solved.summary["torsion"] / 1e3))
    yield worst("Maysan buildings: base shear (kN)", shears, DAWOOD, percent=2)
    yield worst("Maysan square plans: torsion (kN·m)", torsions, DAWOOD, percent=2)


def flexible_building():
    """600 ft high and 100 ft square: a stick of 12 lb/ft³ whose stiffness gives 0.2 Hz by beam theory."""
    ops, source, mass = w2.opensees(), "ASCE 7-10 commentary, Table C26.9-2", 0.3727 * 100**2
    inertia = mass * (2 * np.pi * 0.2 * 600**2 / 1.8751041**2) ** 2 / 5e8
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    for node in range(41):
        ops.node(node, 0.0, 0.0, 15.0 * node)
        if node:
            ops.element(
                "elasticBeamColumn", node, node - 1, node, 1e4, 5e8, 2e8, inertia, inertia, inertia, 1, "-mass", mass
            )
    ops.fix(0, *[1] * 6)
    walls = w2.Building(plan=["100 ft", "100 ft"])
    wind = solve(w2.attach("lbf-ft", damping=0.01), walls, w2.Asce7("7-05", speed="90 mph", exposure="B"))
    ops.wipe()
    yield Check("600 ft building: frequency (Hz)", 0.2, step(wind, "n1"), "Cantilever beam theory", 0.1)
    yield Check("600 ft building: Lz (ft)", 709.71, step(wind, "Lz") / FOOT, source, 0.25)  # 33 ft is not quite 10 m
    yield Check("600 ft building: Q²", 0.616, step(wind, "Q") ** 2, source, 0.1)
    yield Check("600 ft building: Gf, through the whole chain", 1.062, wind.summary["gust_factor"], source, 0.1)
    yield Check(
        "600 ft building: peak acceleration (ft/s²), at our 1.225 kg/m³",
        separate.acceleration_of_the_600_ft_building(),
        wind.acceleration / FOOT,
        SEPARATE,
        0.5,
    )


def flexible_signs():
    source, panel = "ASCE 7-22 Guide, Example 5.1", {"width": "50 ft", "height": "20 ft", "depth": "2 ft"}
    wind = solve(billboard(panel, height="80 ft"), w2.Asce7("7-22", speed="103 mph", exposure="C", frequency="0.7 Hz"))
    for symbol, printed, percent in (("Iz", 0.176, 0.3), ("Q", 0.926, 0.1), ("gR", 4.1, 0.2), ("Gf", 1.35, 0.3)):
        yield Check(
            f"50 × 20 ft billboard: {symbol}" + " (at an assumed 103 mph)" * (symbol == "Gf"),
            printed,
            step(wind, symbol),
            source,
            percent,
        )
    for symbol, printed in (("Cf", 1.8), ("Cf,C1", 2.4), ("Cf,C2", 1.6), ("Cf,C3", 1.15)):
        yield Check(f"50 × 20 ft billboard: {symbol}", printed, step(wind, symbol, "panel"), source, absolute=0.03)
    wall = billboard({"width": "1.56 m", "height": "3.5 m", "depth": "0.3 m"}, height="3.5 m", damping=0.2)
    wind = solve(wall, w2.Asce7("7-05", speed="38 m/s", exposure="C", frequency="0.8 Hz"))
    for symbol, printed in (("z̄", 4.57), ("Lz", 130.32), ("V̄z", 21.90), ("N1", 4.76), ("gR", 4.14), ("Rh", 0.701)):
        yield Check(
            f"3.5 m wall, ASCE 7-05: {symbol}", printed, step(wind, symbol), "A published wall calculation", 0.1
        )


def small_sign():
    source, sign = "Medeek Engineering, ASCE 7-10", billboard({"width": "3 ft", "height": "3 ft"}, height="20 ft")
    wind = solve(sign, w2.Asce7("7-10", speed="155 mph", exposure="D", gust_factor=0.85))
    applied = case(wind, "B +y, edge +x").applied["panel"]
    yield Check("3 ft sign: qh (psf)", 56.62, step(wind, "qh") / PSF, source, 0.1)
    yield Check("3 ft sign: force on 7.48 ft² (lb)", 648, applied[1] * 7.48 / 9 / POUND, source, 0.1)
    yield Check("3 ft sign: offset of case B (ft)", 0.60, applied[5] / applied[1] / FOOT, source, 0.1)


def wall_pressure(wind, name, normal, height=0.0):
    load = case(wind, name).load
    patches = load.patches["envelope"]
    facing = np.flatnonzero(patches.normals @ normal > 0.5)
    pressures = -load.forces["envelope"][facing] @ normal / patches.areas[facing] / PSF
    return float(np.interp(height, patches.centres[facing, 2], pressures))


def low_buildings():
    """Both have gable roofs, so a box of the mean roof height stands in, and only what the walls take is compared."""
    source, x, y = "Quimby, Guide to ASCE 7-05, Example 7.1", *np.eye(3)[:2]
    box = building(
        plan=["90 ft", "50 ft"],
        storeys=3,
        storey_height=["11 ft", "11 ft", "3.125 ft"],
        bays={"x": "30 ft", "y": "25 ft"},
    )
    wind = solve(box, w2.Asce7("7-05", speed="120 mph", exposure="C", gust_factor=0.85))
    yield Check("Two storeys: qh (psf)", 29.7, step(wind, "qh") / PSF, source, 0.3)
    yield Check("Two storeys: leeward Cp", -0.34, step(wind, "Cp,l", "along x"), source, 0.1)
    for feet, q in ((5.5, 26.6), (16.5, 27.1)):
        ours = wall_pressure(wind, "1 +x, +GCpi, roof zones", -x, feet * FOOT)
        yield Check(f"Two storeys: windward wall at {feet} ft (psf)", 0.85 * 0.8 * q - 0.18 * 29.7, ours, source, 1)
    yield Check(
        "Two storeys: base shear along the ridge (kip)",
        34.01,
        case(wind, "1 +x, +GCpi, roof zones").figures["base_shear"] / POUND / 1e3,
        source,
        0.5,
    )
    source = "ASCE 7-22 Guide, warehouse"
    box = building(plan=["250 ft", "200 ft"], storeys=1, storey_height="36.7 ft", bays={"x": "50 ft", "y": "50 ft"})
    wind = solve(box, w2.Asce7("7-22", speed="115 mph", exposure="C", gust_factor=0.85))
    yield Check("Warehouse: qh without Kd (psf)", 34.6, step(wind, "qh") / PSF, source, 0.2)
    walls = {
        "windward wall": ("y", -y, 11.4, 21.9),
        "leeward, across the ridge": ("y", y, -17.8, -7.2),
        "leeward, along the ridge": ("x", x, -16.5, -5.9),
        "side wall": ("x", y, -22.8, -12.2),
    }
    for title, (axis, normal, *printed) in walls.items():
        for sign, theirs in zip("+-", printed, strict=True):
            ours = wall_pressure(wind, f"1 +{axis}, {sign}GCpi, roof zones", normal)
            yield Check(f"Warehouse: {title}, {sign}GCpi (psf)", theirs, ours, source, absolute=0.06)


def topography():
    source = "ICC Wind Design Manual, Example 2"
    yield Check("Escarpment: Kzt", 1.93, float(asce7.kzt(33, "D", "escarpment", 266, 320, 100)), source, 0.3)
    hill = {"feature": "hill", "height": "660 ft", "half_length": "2100 ft"}
    wind = solve(billboard(height="33 ft"), w2.Asce7("7-16", speed=f"{115 * MPH} m/s", exposure="C", topography=hill))
    yield Check("Hill: Kzt, through the whole chain", 1.72, step(wind, "Kzt", "panel"), source, 0.3)


def shear_building():
    """Five equal storeys on four columns. The roof has half a storey's columns, which are next to weightless here."""
    loads = {"superimposed_dead": "10 kPa", "live": "0 kPa"}
    frame = building(
        plan=["400 m", "400 m"], bays={"x": "400 m", "y": "400 m"}, storeys=5, columns={"size": "1 m"}, loads=loads,
        beam={"width": "40 m", "depth": "60 m"}, concrete={"density": "1e-6 kg/m^3", "elastic_modulus": "25 GPa"},
    )  # fmt: skip
    modes = w2.analyze(frame).modes
    stiffness, mass = 4 * 12 * 25e9 * 0.7 / 12 / 3**3, 10e3 / 9.80665 * 400**2
    for number, ours in enumerate(modes.frequencies[modes.mass_ratios["x"] > 1e-3][:3], start=1):
        exact = np.sqrt(stiffness / mass) * np.sin((2 * number - 1) * np.pi / 22) / np.pi
        yield Check(
            f"Frame with very stiff beams: frequency {number} (Hz)", exact, ours, "Closed form of a shear building", 0.1
        )


GROUPS = [
    baghdad_billboard, tall_billboard, roughness_of_open_terrain, eighteen_billboards, maysan_pressures, maysan_forces,
    flexible_building, flexible_signs, small_sign, low_buildings, pitched_roofs, topography, shear_building,
    steel_members, eurocode_site_and_signs, eurocode_members, eurocode_towers, vortices, across_the_wind,
    fatigue_examples,
]  # fmt: skip
