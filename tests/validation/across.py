"""Vortex shedding, galloping, sway across the wind and fatigue: the worked examples, and measured stacks."""

import math
from functools import cache

import numpy as np
from support import billboard, case, only, step

import wind2fe as w2
from validation.compare import Check, worst
from validation.eurocode import RECOMPUTED, tower
from wind2fe.codes import aij2004, fatigue
from wind2fe.codes.en1991 import shedding
from wind2fe.spectral.vortex.vickery_basu import excitation

YEAR = 365.25 * 86400
STACKS = {
    "TNO": (60, 1.58, 0.50, 233, 0.015, 0.2529, 0.4736, 0.25),
    "Pirna": (60, 2.0, 0.802, 340, 0.012, 0.3010, 0.5279, 0.28),
    "Brovst": (54, 2.2, 0.61, 834, 0.059, 0.0286, 0.0325, 0.012),
    "Skjern": (45, 1.1, 0.629, 258, 0.034, 0.0935, 0.2853, 0.025),
}
"""Height, width, frequency, mass, decrement; ymax/b by Simon's program, by approach 2, and as measured."""


def stack(height, frequency, mass, count=30, parabolic=True):
    """A uniform mass. With `parabolic`, the stiffness follows the moment of the inertia, so that the mode is (z/h)²."""
    ops = w2.opensees()
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    ops.node(0, 0.0, 0.0, 0.0)
    ops.fix(0, *[1] * 6)
    scale = (2 * np.pi * frequency) ** 2 * mass * height**4 / 2e11
    for tag in range(1, count + 1):
        s = (tag - 0.5) / count
        inertia = scale * ((1 / 4 - s / 3 + s**4 / 12) / 2 + 1e-4 if parabolic else 1.8751**-4)
        ops.node(tag, 0.0, 0.0, height * tag / count)
        ops.element(
            "elasticBeamColumn", tag, tag - 1, tag, 1.0, 2e11, 8e10, 1.0, inertia, inertia, 1, "-mass", mass, "-cMass"
        )


@cache
def amplitudes(name):
    """Over the width, of the first mode, by approach."""
    height, width, frequency, mass, decrement, *_ = STACKS[name]
    stack(height, frequency, mass)
    model = w2.attach("N-m", damping=decrement / (2 * np.pi))
    wind = only(w2.analyze(model, w2.Members(width=f"{width} m"), w2.Vortex(speed="22 m/s", terrain="II"), modes=2))
    return {one.approach: one.amplitude / width for one in wind.lock_ins if one.mode == 0}


def vortices():
    for name, (*_, simon, second, measured) in STACKS.items():
        source = f"E. Simon's program, RWTH Aachen. Measured: {measured}"
        yield Check(f"{name} stack, approach 1: ymax/b", simon, amplitudes(name)["approach-1"], source, 1)
        yield Check(f"{name} stack, approach 2: ymax/b", second, amplitudes(name)["approach-2"], RECOMPUTED, 1)
    yield Check(
        "TNO stack: cycles in 50 years",
        1.5e8,
        shedding.shedding_cycles(0.5, 1.58 * 0.5 / 0.18, 30, 0.3, 50),
        RECOMPUTED,
        0.5,
    )

    z = (np.arange(166) + 0.5) / 2
    above = np.maximum(z, 2)
    strips = z[:, None], np.full(166, 0.5), 6.4 - 3.2 * z / 83, (z / 83) ** 2
    found = excitation(*strips, (1.15, 1360 * 83 / 5), 24 * (above[None] / 83) ** 0.16, 0.19 * (above / 10) ** -0.16)
    source = "E. Simon's program. Measured at Wakayama: 0.20, in a wind that is assumed here"
    yield Check("Tapered stack, Vickery-Basu: y (m)", 0.2142, found.amplitudes(0.0377 / (2 * np.pi))[0], source, 1)

    yield Check(
        "Square section: vCG (m/s)",
        24.0,
        shedding.galloping_speed(14.4, 2, 0.5, shedding.galloping_factor(1)),
        "windloads examples (J. Murgas)",
        0.1,
    )
    stack(600, 46 / 600, 540e3, parabolic=False)
    result = w2.analyze(w2.attach("N-m", damping=0.015), w2.Members(width="60 m", shape="square"), modes=2)
    source = "TU München teaching example, scaled from its ρ of 1.2 to 1.25 kg/m³"
    yield Check("EN 600 m tower: vcrit (m/s)", 38.333, step(result.check, "vcrit"), source.partition(",")[0], 0.1)
    yield Check("EN 600 m tower: Sc", 23.562 * 0.96, step(result.check, "Sc"), source, 0.1)
    yield Check("EN 600 m tower: vCG (m/s)", 180.64 * 0.96, step(result.check, "vCG"), source, 0.1)

    ops = w2.opensees()
    stack(13, 1.0, 500.0, 1, parabolic=False)
    ops.remove("element", 1)
    ops.element("elasticBeamColumn", 1, 0, 1, 1.0, 2e11, 2e7 * 13, 1.0, 0.01, 0.01, 1)
    ops.mass(1, 5e3, 5e3, 0.0, 0.0, 0.0, 2e5)
    panel = w2.Panel(corners=[["-10 m", "0 m", "10 m"], ["10 m", "0 m", "16 m"]], nodes=1, depth="1.5 m")
    result = w2.analyze(w2.attach("N-m"), panel)
    yield Check("20 × 6 m panel: vdiv (m/s)", 93.2, step(result.check, "vdiv"), RECOMPUTED, 0.1)


def slender_tower(roof_speed=40.0, **keys):
    """150 m tall, 40 m across the wind and 30 m deep, with that 10-minute mean at its roof."""
    walls = tower(150, 50, 300e3, 0.25, twist=0.35, plan=(30, 40), depthwise=0.22)
    speed = roof_speed / 1.06 / w2.Spectral(speed="1 m/s", terrain="open").mean_speed(150)
    wind = w2.Spectral(speed=f"{speed} m/s", terrain="open", across_wind=True, directions="+x")
    return w2.analyze(w2.attach("N-m", damping=0.02), walls, wind, modes=4, **keys)


def across_the_wind():
    wind = only(slender_tower())
    moment = case(wind, "across +x, +L").figures["overturning_moment"]
    yield Check("AIJ tower: base moment across (MN·m)", 771.7, moment / 1e6, RECOMPUTED, 0.5)
    yield Check(
        "AIJ tower: torque (MN·m)", 46.29, case(wind, "torsional +x, +T").figures["torsion"] / 1e6, RECOMPUTED, 0.5
    )
    yield Check("AIJ tower: acceleration across (m/s²)", 0.2966, step(wind, "aL"), RECOMPUTED, 0.5)
    yield Check("AIJ tower: in torsion (rad/s²)", 0.00783, step(wind, "αT"), RECOMPUTED, 0.5)
    pairs = [
        (value, aij2004.lift_spectrum(r, n)) for r, n, value in ((1, 0.1, 0.9893), (1, 0.2, 0.1030), (4, 0.2, 0.03876))
    ]
    pairs += [(value, aij2004.torsion_spectrum(1, u)) for u, value in ((4.5, 0.1381), (5, 0.1465), (6, 0.1625))]
    yield worst("AIJ spectra FL and FT", pairs, RECOMPUTED, percent=0.05)


def fatigue_examples():
    kip = 4448.2216
    force = fatigue.NATURAL_GUST * 1.19 * 24 * 8 * 0.3048**2 / kip
    yield Check("Natural gust on a 24 × 8 ft sign (kip)", 1.188, force, "NCHRP 796, example 9", 0.1)
    rods = {"count": 16, "diameter": "42 mm", "circle": "1.15 m", "tensile_strength": "517 MPa"}
    sizes = {"width": "14 m", "height": "4 m"}, {"diameter": "900 mm", "thickness": "14 mm"}
    weld, anchors = w2.analyze(billboard(*sizes, height="12 m", anchors=rods), fatigue={}).fatigue
    why = f"{RECOMPUTED}, with a Cd of 1.2; the table gives 1.195"
    yield Check("Natural gust: range at the weld (MPa)", 20.6, weld.stress_range / 1e6, why, 1)
    yield Check("Natural gust: range in the rods (MPa)", 34.0, anchors.stress_range / 1e6, why, 1)
    pairs = zip((2.861, 6.918), fatigue.socket_concentration(0.6, 0.01, 0.075, 0.78), strict=True)
    yield worst("Socket: KF and KI", list(pairs), RECOMPUTED, percent=0.05)

    moments = 1e12 * np.array([100, 64.8, 60.759, 60.321])
    curves = {"E′": fatigue.aashto_curve("E'"), "category 40": fatigue.eurocode_curve(40e6)}
    daily = {"E′": (0.015848, 0.011198, 0.011364), "category 40": (0.014838, 0.009812, 0.009997)}
    speeds = np.linspace(0.05, 60, 1200)
    for (name, curve), years in zip(curves.items(), (6.987, 12.73), strict=True):
        ways = ("narrow-band", "dirlik", "tovo-benasciutti")
        pairs = [
            (own, 86400 * fatigue.spectral_damage(moments, curve, way))
            for own, way in zip(daily[name], ways, strict=True)
        ]
        yield worst(f"Two-band spectrum, {name}: damage in a day", pairs, RECOMPUTED, percent=0.1)
        rates = fatigue.spectral_damage(np.outer(moments / 100, (0.05 * speeds**2) ** 2), curve, "dirlik")
        life = 1 / np.trapezoid(rates * fatigue.weibull_density(speeds, 6 * math.gamma(1.5), 2), speeds)
        yield Check(f"The same in a climate, {name}: life (years)", years, life / YEAR, RECOMPUTED, 0.1)
    holmes = fatigue.Curve(0, ((0, 5, 2e15 * 2**5),))
    rates = fatigue.spectral_damage(
        np.outer(0.5 ** np.array([0, 1, 2, 4]), (0.1 * speeds**2) ** 2), holmes, "narrow-band"
    )
    life = 1 / np.trapezoid(rates * fatigue.weibull_density(speeds, 8 * math.gamma(1.5), 2), speeds)
    yield Check("Holmes' lower bound of life (years)", 5.24, life / YEAR, "Holmes, 2002, from memory", 0.3)
    yield Check(
        "EN 1991-1-4 B.3: damage in 50 years", 1.135, fatigue.gust_damage(150e6, curves["category 40"]), RECOMPUTED, 0.2
    )
