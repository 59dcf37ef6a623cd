"""EN 1991-1-4 on signs and members, against hand calculations that are written out here."""

import numpy as np
import pytest
from pytest import approx
from shapes import Draft, tower
from support import billboard, case, noted, only, run_model, solve, step, warned

import wind2fe as w2
from wind2fe.codes import en1991


def euro(**keys):
    return w2.En1991(**{"speed": "26 m/s", "terrain": "II", "structural_factor": 1} | keys)


def qp(z):
    """Category II at 26 m/s."""
    logarithm = np.log(np.maximum(z, 2) / 0.05)
    return (1 + 7 / logarithm) * 0.625 * (0.19 * logarithm * 26) ** 2


def pole(height=20, mesh=10, **draft):
    draft = Draft(**draft)
    draft.beam((0, 0, 0), (0, 0, height), mesh=mesh)
    draft.fix((0, 0, 0))
    draft.mass((0, 0, height), 2000.0)
    return draft


def test_the_tables_cell_by_cell():
    for name, z0, lowest in (("0", 0.003, 1), ("I", 0.01, 1), ("II", 0.05, 2), ("III", 0.3, 5), ("IV", 1, 10)):
        profile = en1991.WindProfile.of(1, name)
        assert (profile.z0, profile.z_min, profile.kr) == (z0, lowest, approx(0.19 * (z0 / 0.05) ** 0.07))
    for ratio, d, e in ((0.1, 0.7, -0.3), (0.25, 0.7, -0.3), (1, 0.8, -0.5), (3, 0.8, -0.6), (5, 0.8, -0.7)):
        assert en1991.wall_cpe(ratio) == approx({"A": -1.2, "B": -0.8, "C": -0.5, "D": d, "E": e})
    for ratio, f, g in ((0, -1.8, -1.2), (0.025, -1.6, -1.1), (0.05, -1.4, -0.9), (0.1, -1.2, -0.8), (0.3, -1.2, -0.8)):
        assert en1991.roof_cpe(ratio) == approx({"F": f, "G": g, "H": -0.7, "I": 0.2})
    walls = {
        (2,): (2.3, 1.4, 1.2, 1.2), (5,): (2.9, 1.8, 1.4, 1.2), (12,): (3.4, 2.1, 1.7, 1.2),
        (12, 1): (2.1, 1.8, 1.4, 1.2), (12, 0, 0.8): (1.2, 1.2, 1.2, 1.2), (10, 0.5, 0.9): (1.975, 1.575, 1.375, 1.2),
    }  # fmt: skip
    for given, row in walls.items():
        assert en1991.free_wall_cp(*given) == approx(row)
    for ratio, cf in (
        (0.1, 2),
        (0.2, 2),
        (0.6, 2.35),
        (0.7, 2.4),
        (1, 2.1),
        (2, 1.65),
        (5, 1),
        (10, 0.9),
        (2**0.5, 1.875),
    ):
        assert en1991.rectangle_cf(ratio) == approx(cf)
    assert [en1991.rectangle_cf(1, radius) for radius in (0.1, 0.4)] == approx([2.1 * 0.75, 1.05])
    polygons = {
        (5, 1e5): 1.8, (6, 1e6): 1.6, (10, 1e6): 1.3, (8, 2.4e5): 1.45, (8, 3e5): 1.3, (8, 2e5, 0.1): 1.3,
        (8, 7e5, 0.1): 1.1, (12, 3e5): 1.3, (12, 5e5): 1.1, (12, 5e5, 0.1): 0.9, (12, 5e5, 0.1, False): 1.1,
        (16, 1e5): 1.2, (16, 5e5): 0.7, (18, 1.3e6): None, (8, 5e5, 0, False): None, (7, 1e5): None,
    }  # fmt: skip
    assert {given: en1991.polygon_cf(*given) for given in polygons} == polygons
    assert [en1991.cylinder_cf(*given) for given in ((3162, 1e-3), (3e5, 1e-5), (1e6, 1e-3), (1e6, 0))] == approx(
        [1.2, 0.11 / 0.3**1.4, 0.84, 0.48]
    )
    members = {(15, 1, True): 15, (50, 1, True): 35, (15, 1, False): 30, (50, 2, False): 35, (50, 0.1, False): 70}
    assert {given: en1991.effective_slenderness(*given) for given in members} == approx(members)
    assert [en1991.end_effect(value) for value in (1, 10**0.5, 10, 70)] == approx([0.6, 0.65, 0.7, 0.915])
    assert [en1991.lattice_cf(value) for value in (0, 0.2, 0.8, 1)] == approx([2, 1.6, 1.6, 2])
    assert [en1991.correlation_factor(ratio) for ratio in (0.5, 1, 3, 5)] == approx([0.85, 0.85, 0.925, 1])
    towers = {(0.2, 4): 2.9304, (0.2, 3): 2.54144, (0.2, 4, 1e5): 1.7, (0.2, 4, 1e6): 1.9 - 0.348**0.5}
    assert {given: en1991.tower_cf(*given) for given in towers} == approx(towers)
    assert [en1991.incidence_factor(45, 0.3, 4, 1), en1991.incidence_factor(60, 0.3, 3, 1)] == approx([1.165, 0.9])
    outside = [0.8, -0.5, -0.8, -0.8]
    openings = {(2, 1, 0, 0): 0.6, (5, 1, 1, 0): 0.66, (0, 0, 9, 0): -0.72, (1, 1, 1, 1): 0.35 - 0.85 * 0.42 / 0.62}
    assert {given: en1991.internal_cp(given, outside, 1) for given in openings} == approx(openings)


def test_orography_is_continuous_over_a_cliff_and_ends():
    co = [float(en1991.orography_factor(10, "cliff", 30, 50, None, x)) for x in (-76, -1e-6, 1e-6, 9.999, 10.001, 351)]
    assert co[0] == co[-1] == 1
    assert co[1:3] == approx([1 + 0.6 * 0.83854] * 2, rel=1e-4)  # steep, so Le = H / 0.3
    assert co[3] == approx(co[4], rel=1e-4)
    assert co[4] == approx(1 + 0.6 * (-0.0202 + 0.5213 + 0.355), rel=1e-4)  # a - b + c, at w = -1 and u = -1


def test_national_values_replace_the_recommended_ones():
    keys = {
        "direction_factor": 0.9,
        "season_factor": 0.8,
        "z0": "0.2 m",
        "lowest_height": "30 m",
        "terrain_factor": 0.22,
    }
    keys |= {"turbulence_factor": 0.9, "gust_multiplier": 6, "air_density": "1.2 kg/m^3", "orography_factor": 1.1}
    wind = solve(billboard(), euro(**keys, cf=1.5, eccentricity=0.1))
    logarithm = np.log(30 / 0.2)
    pressure = (1 + 6 * 0.9 / (1.1 * logarithm)) * 0.6 * (0.22 * logarithm * 1.1 * 26 * 0.72) ** 2
    force, torque = case(wind, "B +y, edge +x").applied["panel"][[1, 5]]
    assert (force, torque / force) == approx((1.5 * pressure * 31.5, 0.7))


@pytest.mark.parametrize(("top", "is_wall"), [(4.99, True), (5.0, False)])
def test_a_low_sign_is_a_wall_with_zones_from_either_end(top, is_wall):
    wind = solve(billboard({"width": "20 m", "height": "4 m"}, height=f"{top} m"), euro())
    lengths, cp = np.array([1.2, 6.8, 8, 4]), np.array([2.9, 1.8, 1.4, 1.2])
    force = qp(top) * 4 * lengths @ cp if is_wall else qp(top - 2) * 1.8 * 80
    arm = (lengths * cp) @ (10 - lengths.cumsum() + lengths / 2) / (lengths @ cp) if is_wall else 5
    for edge, sense in (("+x", 1), ("-x", -1)):
        assert case(wind, f"B +y, edge {edge}").applied["panel"][[1, 5]] == approx([force, sense * arm * force])


def test_an_open_sign_is_a_lattice_and_a_thin_one_has_friction():
    assert step(solve(billboard({"solidity": 0.5}), euro()), "Fw", "panel") == approx(qp(24.25) * 1.6 * 0.5 * 31.5)
    edge_on = case(solve(billboard({"depth": "0.2 m"}), euro(friction=0.04)), "in-plane +x").applied["panel"][0]
    assert edge_on == approx(1.8 * qp(24.25) * 0.9 + 0.04 * qp(26.5) * 63)


@pytest.mark.parametrize("faces", ["parallel", "v", "triangle"])
def test_every_face_form_takes_a_signboard_square_on(faces):
    wind = solve(billboard({"faces": faces}, frame="truss"), euro(structural_factor=None))
    assert len([one for one in wind.cases if one.kind == "B"]) >= 4
    assert max(one.imbalance[0] for one in wind.cases) < 1e-9
    forces = [own.value / step(wind, "cscd", own.scope.split(",")[0]) for own in wind.steps if own.symbol == "Fw"]
    assert any(force == approx(1.8 * qp(24.25) * 31.5) for force in forces)


def test_the_structural_factor_of_a_sign_by_hand():
    """One mass on a weightless pole: the modal mass is the panel's, and only the panel damps it."""
    draft = pole()
    panel = w2.Panel(corners=[["-4 m", "0 m", "19.9 m"], ["4 m", "0 m", "20.1 m"]], nodes=draft.node((0, 0, 20)))
    wind = solve(draft.attach(damping=0.003), panel, euro(structural_factor=None, directions="+y"))
    n = np.sqrt(3 * 2e11 * 2e-3 / 20**3 / 2000) / (2 * np.pi)
    speed, iv, scale = 0.19 * np.log(400) * 26, 1 / np.log(400), 300 * 0.1 ** (0.67 + 0.05 * np.log(0.05))
    decrement = 2 * np.pi * 0.003 + 1.8 * 1.25 * 1.6 * speed / (2 * n * 2000)
    reduced = n * scale / speed
    eta = 4.6 * np.array([8, 0.2]) * n / speed
    r2 = np.pi**2 / 2 / decrement * 6.8 * reduced / (1 + 10.2 * reduced) ** (5 / 3)
    r2 *= np.prod(1 / eta - (1 - np.exp(-2 * eta)) / (2 * eta**2))
    b2 = 1 / (1 + 0.9 * (8.2 / scale) ** 0.63)
    root = np.sqrt(2 * np.log(600 * n * np.sqrt(r2 / (b2 + r2))))
    expected = (1 + 2 * (root + 0.6 / root) * iv * np.sqrt(b2 + r2)) / (1 + 7 * iv)
    assert wind.summary["structural_factor"] == approx(expected, rel=1e-4)
    assert wind.summary["base_shear"] == approx(expected * 1.8 * 1.6 * qp(20), rel=1e-4)


@pytest.mark.parametrize("draft", [{"up": "y", "length": 1e-3, "seed": 4}, {"turn": 33}])
def test_a_round_mast_answers_alike_from_every_side_and_in_any_axes(draft):
    def figures(model, angle):
        wind = solve(model, w2.Members(width="0.5 m"), euro(structural_factor=None, directions=f"{angle} deg"))
        return wind.summary["base_shear"], wind.summary["structural_factor"], wind.acceleration

    assert figures(pole(**draft).attach(), 40) == approx(figures(pole().attach(), 0), rel=1e-6)


@pytest.mark.parametrize(
    ("keys", "width", "cf"),
    [
        ({"shape": "flat"}, 0.5, 2.0),
        ({"shape": "hexagonal"}, 0.5, 1.6),
        ({"shape": "square", "corner_radius": "50 mm"}, 0.5, 2.1 * 0.75),
        ({"shape": "square", "depth": "1 m"}, 1.0, 2.0 + 0.35 * np.log(2.5) / np.log(3)),  # local y is the model's -y
    ],
)
def test_a_prism_takes_its_coefficient_and_end_effect(keys, width, cf):
    wind = solve(pole().attach(), w2.Members(width="0.5 m", **keys), euro(reference_height="top", directions="+x"))
    slenderness = min((2 - 0.6 * 5 / 35) * 20 / width, 70)
    end_effect = 0.7 + 0.215 * np.log(slenderness / 10) / np.log(7)
    assert wind.summary["base_shear"] == approx(qp(20) * cf * end_effect * width * 20)


def test_a_tower_takes_one_face_and_more_on_its_diagonal():
    draft = Draft(pinned=True)
    tower(draft, base=1.5, top=1.5, panels=4)
    members = w2.Members(width="0.1 m", shape="flat", form="tower")
    wind = solve(draft.attach(), members, euro(reference_height="top", directions=["+x", "45 deg"]))
    side = 1.5 * 2**0.5
    solid = step(wind, "Aref", "along x")
    solidity = solid / (12 * (side + 0.1))
    on_face, on_diagonal = (one.figures["base_shear"] for one in wind.cases)
    assert on_face == approx(qp(12) * solid * 3.96 * (1 - 1.5 * solidity + solidity**2))
    assert on_diagonal / on_face == approx(1 + 0.55 * max(solidity, 0.2))


def test_what_is_not_covered_is_refused_by_name():
    with pytest.raises(w2.InputError, match=r"member_cf: Table 7\.11 has no value"):
        solve(pole().attach(), w2.Members(width="2 m", shape="16-sided"), euro())
    with pytest.raises(w2.InputError, match="ends at a height of 200 m"):
        solve(pole(210).attach(), w2.Members(width="2 m"), euro())
    with pytest.raises(w2.InputError, match="terrain"):
        euro(terrain=2)
    assert euro(terrain=0).terrain == "0"


def test_a_mode_that_changes_sign_is_outside_the_scope():
    draft = pole(30, mesh=6)
    draft.beam((0, 0, 30), (0, 0, 45), mesh=3)
    draft.ops.fix(draft.node((0, 0, 30)), 1, 1, 0, 0, 0, 0)
    draft.mass((0, 0, 45), 2000.0)
    result = w2.analyze(draft.attach(), w2.Members(width="0.5 m"), euro(structural_factor=None))
    assert warned(result, "changes sign")


def test_it_joins_the_combinations_and_the_comparison():
    result = run_model("eurocode_billboard")
    wind = result.winds["euro"]
    assert {"1.35D + 1.5W", "0.9D + 1.5W"} <= {name for limit, name in wind.combinations if limit == "strength"}
    assert (wind.basis.averaging, wind.basis.load_factor, result.passed) == ("10 min", 1.5, True)
    assert noted(result, "Two codes are mixed")
    assert warned(w2.analyze(billboard(), euro(speed="90 m/s")), "met in practice")
    gentle, full = (only(w2.analyze(billboard(), euro(**keys))) for keys in ({"service_speed": "13 m/s"}, {}))
    ratios = [next(one.ratio for one in own.checks if one.name == "deflection") for own in (gentle, full)]
    assert ratios[0] / ratios[1] == approx(0.25, rel=0.02)  # the pole's cf changes with Re


def test_a_head_that_takes_most_of_the_wind_makes_a_pole_point_like():
    draft = pole()
    head = w2.Attachment(area="36 m^2", node=draft.node((0, 0, 20)))
    wind = solve(draft.attach(), w2.Members(width="0.5 m"), head, euro(structural_factor=None))
    assert [step(wind, symbol) for symbol in ("bs", "hs", "zs")] == approx([6, 6, 20])


def test_separate_poles_are_not_one_wide_body():
    draft = pole()
    draft.beam((30, 0, 0), (30, 0, 20), mesh=4)
    draft.fix((30, 0, 0))
    draft.mass((30, 0, 20), 500.0)
    result = w2.analyze(draft.attach(), w2.Members(width="0.5 m"), euro(structural_factor=None))
    assert step(only(result), "bs", "along y") == approx(0.5)
    assert noted(result, "separate structures")


def test_a_given_cf_keeps_a_low_sign_at_the_pressure_of_its_top():
    wind = solve(billboard({"width": "20 m", "height": "4 m"}, height="4.5 m"), euro(cf=1.8))
    assert case(wind, "A +y").applied["panel"][1] == approx(1.8 * qp(4.5) * 80)
