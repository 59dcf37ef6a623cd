"""The report is read as a checker would: from its printed text alone, with a calculator that shares no code with it."""

import functools
import math
import re
from html import unescape

import numpy as np
import pytest
from pytest import approx
from support import asce, billboard, building, only, run_model, step, warned

import wind2fe as w2
from wind2fe.output import report
from wind2fe.output.profiles import pressure_profiles

FUNCTIONS = {"sqrt": math.sqrt, "ln": math.log, "log10": math.log10, "exp": math.exp, "pi": math.pi}
HILL = {"feature": "ridge", "height": "30 m", "half_length": "90 m", "distance": "20 m"}
FOUR_FIGURES = 2.5e-3
"""Each printed number may be 0.05 % off, and a formula multiplies and squares several."""


class Blank(dict):
    """Stands for the pictures, which are slow to draw and are not read here."""

    name, caption, image = "", "", b""


def page_of(result):
    plots = [type("Plot", (Blank,), {"name": name})() for name in ("model", "seen", "modes", "comparison")]
    return report.report_html(result, plots, {"": report.Pictures(plots, dict.fromkeys(result.winds, ()))})


@functools.cache
def analysed(kind, units):
    gusts = w2.Spectral(speed="30 m/s", terrain="suburban", directions="+y")
    if kind == "sign":
        iqs = w2.Iqs301(speed="42 m/s", s2=[["10 m", 0.9], ["30 m", 1.05]], member_cf=0.8)
        winds = asce(), asce("7-22", topography=HILL, elevation="900 m"), w2.Aashto(speed="40 m/s"), iqs, gusts
        structure = billboard({"width": "14 m", "solidity": 0.9}, {"top_diameter": "700 mm"})
    else:
        winds = asce(frequency="0.5 Hz"), asce("7-22", topography=HILL), w2.Iqs301(speed="42 m/s", s2=1, cf=1.1), gusts
        structure = building(parapet="1 m")
    return w2.analyze(structure, winds, units=units)


def text(html):
    return unescape(re.sub(r"<[^>]+>", "", html)).strip()


def tables(page):
    """Each one's HTML, and its rows of cells."""
    for html in re.findall(r'<div class="table .*?</div>', page, re.DOTALL):
        yield html, [re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row) for row in re.findall(r"<tr>.*?</tr>", html)]


def calculate(html):
    """What the typeset numbers come to."""
    line = re.sub(r'<span class="unit">.*?</span>', "", html)
    line = re.sub(r'<span class="tall">(.)</span>', r"\1", line).replace("log<sub>10</sub>", "log10")
    line = line.replace("</span><span>", ")/(").replace("√", "sqrt").replace("<sup>", "**(")
    line = re.sub(r"</(span|sup)>", ")", re.sub(r"<span[^>]*>", "(", line))
    line = re.sub(r"\|([^|]*)\|", r"abs(\1)", line)
    return eval(line.translate(str.maketrans({"×": "*", "−": "-", "π": "pi"})), dict(FUNCTIONS))


EVERY_REPORT = pytest.mark.parametrize(("kind", "units"), [(k, u) for k in ("sign", "building") for u in ("SI", "US")])
SHOWN_IN = {
    ("Pa", "kPa"): 1e-3, ("N", "kN"): 1e-3, ("m", "mm"): 1e3, ("kg", "t"): 1e-3, ("N·m", "kN·m"): 1e-3,
    ("lb", "kip"): 1e-3, ("lb·ft", "kip·ft"): 1e-3, ("ft", "in"): 12, ("ft/s", "mph"): 3600 / 5280,
    ("N·mm", "kN·m"): 1e-6, ("kip·in", "kip·ft"): 1 / 12, ("mm", "m"): 1e-3, ("in", "ft"): 1 / 12,
    ("slug", "kip"): 32.174e-3, ("slug/ft³", "lb/ft³"): 32.174, ("slug/ft", "lb/ft"): 32.174,
}  # fmt: skip


@EVERY_REPORT
def test_every_printed_formula_gives_its_printed_value(kind, units):
    count = 0
    for _, rows in tables(page_of(analysed(kind, units))):
        for meaning, working, value, unit, clause in (row for row in rows if 'class="numbers"' in "".join(row)):
            numbers, _, result = working.partition('<span class="numbers">= ')[2].partition(' <span class="result">= ')
            found = calculate(numbers.removesuffix("</span>"))
            if result:  # in the formula's own units first
                assert found == approx(calculate(result.removesuffix("</span>")), rel=FOUR_FIGURES), meaning
                found *= SHOWN_IN[re.search(r'"unit">\s(.*?)<', result)[1], unit]
            assert found == approx(float(value), rel=FOUR_FIGURES, abs=1e-9), meaning
            assert clause
            count += 1
    assert count > 100


@EVERY_REPORT
def test_every_strip_multiplies_out_and_the_strips_add_up(kind, units):
    count = 0
    for html, (header, *rows, total) in (one for one in tables(page_of(analysed(kind, units))) if "formulas" in one[0]):
        names = [text(heading).partition(" (")[0] for heading in header[1:]]
        columns = dict(zip(names, np.array([row[1:] for row in rows], dtype=float).T, strict=True))
        for name, printed in zip(names, total[1:], strict=True):
            if printed:
                assert columns[name].sum() == approx(float(printed), abs=1e-3 * np.abs(columns[name]).sum())
        for formula in re.search(r'"formulas">(.*)</span>\. ', html)[1].split("; "):
            left, _, right = formula.partition(" = ")
            shown = columns[text(left)]
            for row, printed in enumerate(shown):
                put_in = re.sub(r"<var>(.*?)</var>", lambda m, row=row, c=columns: f"({c[text(m[1])][row]})", right)
                found = calculate(re.sub(r"(?<=[)>\d])\s(?=\()", " × ", put_in))
                is_in_thousands = (text(left) == "F" and units == "US") or ("kg/m³" in right)  # psf to kip, Pa to kPa
                assert found / (1e3 if is_in_thousands else 1) == approx(printed, rel=FOUR_FIGURES), formula
                count += 1
    assert count > 50


def test_the_parts_of_a_case_add_up_to_the_solved_base_moment():
    result = analysed("building", "SI")
    governing = [case for wind in result.winds.values() for case in wind.governing]
    found = [rows for html, rows in tables(page_of(result)) if "from the forces to the base" in html]
    for case, (_, *rows, total) in zip(governing, found, strict=True):
        moment = np.zeros(3)
        for _, along, force, *cells in rows:
            place, printed = np.array([float(cell or 0) for cell in cells]).reshape(2, 3)
            own = printed if along == "a couple" else np.cross(place, np.eye(3)["xyz".index(along)] * float(force))
            assert own == approx(printed, abs=FOUR_FIGURES * np.abs(own).max() + 1e-3)
            assert along != "a couple" or np.abs(own[:2]).max() < 0.2 * case.figures["overturning_moment"] / 1e3
            moment += own
        scale = FOUR_FIGURES * np.abs(moment).max()
        assert moment == approx(-case.reaction[3:] / 1e3, abs=scale)
        assert moment == approx(np.array(total[-3:], dtype=float), abs=scale)


def test_page_one_gives_the_furthest_node_and_the_title_block():
    result = run_model("baghdad_billboard")
    furthest = max(np.linalg.norm(case.response.displacements[:, :3], axis=1).max() for case in result.cases)
    first, _, rest = text(page_of(result)).partition("Model and inputs")
    assert only(result).summary["max_displacement"] == approx(furthest, rel=1e-8)  # of the first mirror image
    assert furthest > 2 * only(result).summary["top_displacement"]
    for words in (
        f"{furthest * 1e3:.4g}",
        "44 m/s",
        "ASCE 7-05",
        "Exposure C",
        f"{result.modes.frequencies[0]:.4g} Hz, rigid",
        "Passes",
    ):
        assert words in first
    assert "drift_limit" not in rest  # it does not act on a billboard

    block = {"job": '24-117 "North"</style>', "prepared": "AB", "checked": "CD", "date": "1 May"}
    page = page_of(w2.analyze(building(), asce(drift_limit="1/100000"), asce("7-22"), report=block))
    first = text(page).partition("Model and inputs")[0]
    assert page.count("</style>") == 1
    assert all(words in first for words in (*block.values(), "1/100000"))
    assert re.search(r'@top-left { content: "24\\00002d 117', page)


def test_base_reactions_are_the_factored_weight_and_wind():
    """By hand: the weight is the mass times g, less the share of the live load that counts as mass."""
    result = w2.analyze(building(loads={"live_in_mass": 0}), asce("7-22", directions="+y"))
    wind = only(result)
    weight = sum(result.check.masses.values()) * 9.80665
    case = wind.worst("roof_uplift")
    (one,) = (one for one in wind.base_reactions if (one.combination, one.case) == ("0.9D + W", case.name))
    vertical, shear, *_ = one.figures(result.model)
    assert (vertical, shear) == approx((0.9 * weight - case.roof_uplift, case.figures["base_shear"]), rel=1e-6)
    rows = [row for html, rows in tables(page_of(result)) if "Base reactions" in html for row in rows]
    assert min(float(row[3]) for row in rows if row[0] == "0.9D + W") == approx(vertical / 1e3, rel=5e-4)


def test_a_diagram_gives_the_resultant_and_its_eccentricity():
    """Case B puts the sign's force 0.2 B off centre, and the pole's on the centre."""
    result = w2.analyze(billboard(), asce(directions="+y"))
    case = only(result).worst("torsion")
    shear = case.figures["base_shear"]
    drawn = page_of(result).rpartition('<div class="diagrams">')[2]
    labels = re.findall(r"<text[^>]*>(.*?)</text>", drawn)
    expected = [f"e = {case.applied['panel'][1] * 1.4 / shear:.4g}", f"{shear / 1e3:.4g} kN", "B = 7", "h = 26.5"]
    assert {*expected, f"z = {case.figures['overturning_moment'] / shear:.4g}"} <= set(labels)


def test_no_line_of_a_diagram_is_drawn_over_a_label():
    drawings = re.findall(r"<svg.*?</svg>", page_of(analysed("building", "SI")))
    assert drawings
    assert not [one for one in drawings if re.search("</text><(path|polygon)", one)]


@pytest.mark.parametrize("name", ["billboard_study", "slender_tower"])
def test_round_off_is_printed_as_zero(name):
    """By symmetry, the first has no torque in its pole under a centred load, and the second no shear under a torque."""
    page = re.sub(r'<p class="note">Equilibrium.*?</p>', "", page_of(run_model(name)))
    assert not re.findall(r"\de-[1-9]\d|10<sup>−\d\d", page)


def test_each_walls_force_acts_at_its_own_height():
    """The leeward pressure is uniform, so it acts at half of the height; the windward one rises."""
    page = page_of(w2.analyze(building(), asce(directions="+y")))
    rows = next(rows for html, rows in tables(page) if "from the forces to the base" in html)
    heights = {row[0]: float(row[5]) for row in rows if row[1] == "y"}
    assert heights["Envelope, leeward walls"] == 6 < heights["Envelope, windward walls"]


@pytest.mark.parametrize("faces", [{"faces": "parallel", "solidity": 0.8}, {"faces": "v", "solidity": 0.85}])
def test_a_diagrams_pressures_add_up_to_the_force_on_all_faces(faces):
    result = w2.analyze(billboard(faces), asce("7-22"))
    assert not warned(result, "no structure behind")
    for case in result.cases:
        along = case.load.direction
        view = np.array([along, np.cross([0, 0, 1], along)])
        (profile,) = pressure_profiles(result.site, case.load, view, is_plan=True)
        drawn = sum(band.value * (band.end - band.start) for band in profile.bands) * 4.5
        assert drawn == approx(case.applied["panel"][:3] @ along, rel=1e-3), case.name


def test_the_minimum_load_on_a_v_acts_on_its_projected_outline():
    """Two faces of 7 x 4.5 m, each at 30 degrees to x, under 16 psf."""
    wind = only(w2.analyze(billboard({"faces": "v", "angle": "60 deg"}), asce("7-22")))
    for name, width in (("+x", 2 * 7 * 0.5), ("+y", 7 * 0.75**0.5)):
        minimum = next(case for case in wind.cases if case.name == f"minimum {name}")
        assert minimum.applied["panel"][:3] == approx(16 * 47.880259 * width * 4.5 * minimum.load.direction, abs=0.1)
    along_x = next(case for case in wind.cases if case.name == "in-plane +x")
    assert step(wind, "Fw", "along x") == approx(along_x.applied["panel"][0])


def test_notebooks_get_a_picture_and_short_tables(tmp_path):
    result = run_model("baghdad_billboard")
    wind = only(result)
    assert "data:image/png" in result._repr_html_()
    first, furthest = f"{result.modes.frequencies[0]:.4g}", f"{1e3 * wind.furthest.size:.4g}"
    for shown, words in ((result.modes, first), (result.check, "rigid"), (wind, furthest), (wind.steps, "0.8827")):
        assert words in shown._repr_html_()
        assert shown._repr_html_().count("<tr") < 50
