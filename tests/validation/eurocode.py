"""The worked examples of EN 1991-1-4, through whole analyses wherever their inputs allow."""

import math

import numpy as np
from shapes import Draft
from support import billboard, case, solve, step

import wind2fe as w2
from validation.compare import Check, worst
from wind2fe.codes import en1991

RECOMPUTED = "Recomputed only"


def tower(height, floors, mass, frequency, twist=None, plan=(30, 30), depthwise=None):
    """A rigid shaft on rocking springs, so that its modes are straight lines. `mass` is per metre."""
    ops = w2.opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    levels = np.linspace(0, height, floors + 1)
    masses = mass * height / floors * np.r_[0, np.ones(floors - 1), 0.5]
    gyration = (plan[0] ** 2 + plan[1] ** 2) / 12
    # A uniform shaft twists as a quarter sine; these rigidities make that a straight line too.
    torques = (2 * np.pi * (twist or 3 * frequency)) ** 2 * np.cumsum((masses * gyration * levels)[::-1])[::-1]
    for node, level in enumerate(levels, start=1):
        ops.node(node, 0.0, 0.0, float(level))
        ops.mass(node, masses[node - 1], masses[node - 1], 0.0, 0.0, 0.0, masses[node - 1] * gyration)
        if node > 1:
            ops.element("elasticBeamColumn", node, node - 1, node, 100.0, 3e13, 1.0, torques[node - 1], 1e4, 1e4, 1)
    ops.node(0, 0.0, 0.0, 0.0)
    ops.fix(0, *[1] * 6)
    ops.fix(1, 1, 1, 1, 0, 0, 1)
    for tag, own in enumerate((frequency, depthwise or frequency), start=1):
        ops.uniaxialMaterial("Elastic", tag, (2 * np.pi * own) ** 2 * float(masses @ levels**2))
    ops.element("zeroLength", 1, 0, 1, "-mat", 1, 2, "-dir", 4, 5)
    return w2.Building(plan=[f"{size} m" for size in plan])


def eurocode_site_and_signs():
    source = "windloads examples (J. Murgas)"
    printed = {-100: 1.1008, 0: 1.3685, 100: 1.1565, 400: 1.0120}
    pairs = [(co, float(en1991.orography_factor(10, "hill", 40, 200, 200, x))) for x, co in printed.items()]
    yield worst("EN hill: co", pairs, source, percent=0.01)

    source = "EurocodeApplied, signboard"
    board = billboard({"width": "6 m", "height": "1.86 m"}, height="7.03 m")
    wind = solve(board, w2.En1991(speed="20 m/s", terrain="II", structural_factor=1))
    applied = case(wind, "B +y, edge -x").applied["panel"]
    yield Check("EN signboard: Fw (kN)", 10.281, applied[1] / 1e3, source, 0.01)
    yield Check("EN signboard: base moment (kN·m)", 62.71, -applied[3] / 1e3, source, 0.01)
    yield Check("EN signboard: offset (m)", 1.5, abs(applied[5] / applied[1]), source, 0.01)

    pressure = en1991.peak_pressure(26 * en1991.probability_factor(5), "III", 10)
    pairs = zip((1530, 949, 738, 633), float(pressure) * np.array(en1991.free_wall_cp(5)), strict=True)
    yield worst("EN free-standing wall: zones A to D (Pa)", list(pairs), "EurocodeApplied, wall", percent=0.1)


def eurocode_members():
    source = "XC, after the JRC's bridge examples; it reads ψλ 0.3 % lower from the graph"
    draft = Draft()
    draft.beam((0, 0, 0), (0, 0, 40), mesh=8)
    draft.fix((0, 0, 0))
    site = {"speed": "26 m/s", "terrain": "II", "return_period": 100, "directions": "+x"}
    wind = solve(
        draft.attach(), w2.Members(width="4 m"), w2.En1991(**site, structural_factor=1, reference_height="top")
    )
    yield Check("EN round pier: qp (Pa)", 1504.65, step(wind, "qp"), source.partition(";")[0], 0.01)
    yield Check("EN round pier: cf,0", 0.7893, step(wind, "cf,0"), source.partition(";")[0], 0.01)
    yield Check("EN round pier: F (kN)", 130.68, wind.summary["base_shear"] / 1e3, source, 1)

    source = "A chimney maker's calculation (Jeremias)"
    scale = float(en1991.WindProfile.of(1, "II").length_scale(0.6 * 13.5))
    found = en1991.structural_factor(1.422, 13.5, 6.5342, 0.0246, 30.79, 0.274, scale)
    yield Check("EN steel stack: L (m)", 56.58, scale, source, 0.1)
    yield Check("EN steel stack: B²", 0.7201, found.background, source, 0.1)
    yield Check("EN steel stack: R²", 0.186, found.resonance, source, 0.3)
    yield Check("EN steel stack: cf,0", 0.796, en1991.cylinder_cf(4.762e6, 0.2 / 1422), source, 0.1)
    end_effect = en1991.end_effect(en1991.effective_slenderness(13.5, 1.422, is_round=True))
    yield Check("EN steel stack: ψλ", 0.6977, end_effect, source, 0.1)
    why = f"{RECOMPUTED}: the printed 0.965 has a ν that does not follow from Eq. B.5"
    yield Check("EN steel stack: cs·cd", 1.062, found.value, why, 0.1)


def eurocode_towers():
    source = "TU München teaching example, German annex"
    found = en1991.structural_factor(
        60, 600, 46 / 600, 2 * math.pi * 0.015, 47.023, 0.14675, 326.246, gust_multiplier=6
    )
    yield Check("EN 600 m tower: B²", 0.416, found.background, source, 0.1)
    yield Check("EN 600 m tower: R²", 1.275, found.resonance, source, 0.1)
    yield Check("EN 600 m tower: cs·cd", 1.141, found.value, source, 0.1)

    walls = tower(120, 40, 270e3, 0.35)
    site = {"speed": "26 m/s", "terrain": "III", "service_speed": "19.49 m/s", "directions": "+x"}
    winds = [w2.En1991(name=annex, annex=annex, **site) for annex in "BC"]
    result = w2.analyze(w2.attach("N-m", damping=0.1 / (2 * math.pi)), walls, winds, modes=3)
    yield Check("EN 120 m tower: me (kg/m)", 270e3, step(result.winds["B"], "me"), RECOMPUTED, 0.1)
    yield Check("EN 120 m tower: δa", 0.0086, step(result.winds["B"], "δa"), RECOMPUTED, 1)
    why = f"{RECOMPUTED}, with Eq. B.12's Kx of 1.5. Ours is the integral of Eq. B.11, which is 1.2 % more"
    for annex, factor, peak, source, percent in (("B", 0.908, 0.0366, why, 1.5), ("C", 0.926, 0.0445, RECOMPUTED, 1)):
        wind = result.winds[annex]
        name = f"EN 120 m tower, Annex {annex}"
        yield Check(f"{name}: cs·cd", factor, wind.summary["structural_factor"], RECOMPUTED, 0.1)
        yield Check(f"{name}: peak acceleration (m/s²)", peak, wind.acceleration, source, percent)
