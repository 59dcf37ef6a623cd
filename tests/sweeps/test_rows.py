"""What a sweep makes of its rows and grid, before anything is solved."""

import shutil

import openpyxl
import pytest
from support import MODELS, STICK_UNDER_ASCE, command

import wind2fe as w2
from wind2fe.analysis.project import parse_project
from wind2fe.schema.units import Display
from wind2fe.sweeps import plot
from wind2fe.sweeps.keys import varied
from wind2fe.sweeps.rows import plan_sweep


def planned(folder, rows="", more="", name="rows.csv"):
    if rows:
        (folder / name).write_text(rows, encoding="utf-8")
    (folder / "p.toml").write_text(f'{STICK_UNDER_ASCE}[sweep]\nrows = "{name}"\n{more}')
    return plan_sweep(folder / "p.toml")


def projects(plan):
    every = (parse_project(varied(plan.table, row), plan.path, []) for row in plan.rows)
    return [(one.structure, one.winds) for one in every]


@pytest.mark.parametrize(
    "form",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(",", ";").replace(";10;", ";10,0;").encode(),
        lambda text: text.replace(",10,", ',"10,0",').encode(),
        lambda text: ("Billboards, as built\n\n" + text.replace("\n", "\n,,,\n\n")).encode(),
        lambda text: ("sep=;\n" + text.replace(",", " ; ").upper()).encode(),
        lambda text: text.replace("m^2", "m²").encode("cp1252"),
        lambda text: text.translate(str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")).encode(),
    ],
)
def test_csv_files_as_spreadsheets_save_them(tmp_path, form):
    path = MODELS / "billboard_study.toml"
    (tmp_path / "billboard_study.csv").write_bytes(form(path.with_suffix(".csv").read_text()))
    shutil.copy(path, tmp_path)
    assert projects(plan_sweep(tmp_path / path.name)) == projects(plan_sweep(path))


def test_shortened_paths_and_square_brackets_vary_their_keys(tmp_path):
    plan = planned(tmp_path, "Ref.no,No. of faces,type,pole.diameter [mm],asce.speed (km/h)\n7,1,A,700,144\n")
    ((structure, (wind,)),) = projects(plan)
    assert (structure.pole.diameter, wind.speed) == pytest.approx((0.7, 40))
    assert plan.in_words() == [
        "Varies: structure.pole.diameter, wind.asce.speed.",
        "Labels, which vary nothing: Ref.no, No. of faces, type.",
    ]


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("speed (m/s)", "wind.asce.speed"),
        ("Wind speed", "wind.asce.speed"),
        ("wind_asce_speed (m/s)", "wind.asce.speed"),
        ("Winds.asce.speed", "wind.asce.speed"),
        ("stucture.height (m)", "structure.height"),
        ("pole.diamter", "structure.pole.diameter"),
        ("Pole diameter [mm]", "structure.pole.diameter"),
    ],
)
def test_a_label_that_reads_like_a_key_is_refused(tmp_path, heading, meant):
    with pytest.raises(w2.InputError, match=f"mere label.*{meant}"):
        planned(tmp_path, f"structure.damping,{heading}\n1 %,20\n")
    with pytest.raises(w2.InputError, match="mere label"):
        plan_sweep(tmp_path / "p.toml", rows=[{heading: "20"}])


@pytest.mark.parametrize(
    ("rows", "grid"),
    [
        ("Structure.Height (m)\n15", '"structure.height" = ["20 m"]'),
        ("wind.asce.speed (m/s)\n15", '"wind.*.speed" = ["20 m/s"]'),
        ("pole.diameter (m),structure.pole.diameter (mm)\n1,900", ""),
        ("structure.damping\n1 %", '"structure.height" = ["20 m"]\nstructure.height = ["21 m"]'),
    ],
)
def test_a_key_given_twice_is_refused(tmp_path, rows, grid):
    with pytest.raises(w2.InputError, match="given twice"):
        planned(tmp_path, rows, f"[sweep.grid]\n{grid}")


@pytest.mark.parametrize(
    ("lines", "doubts"),
    [
        ("N,15\nS,12\nTotal,27\nDraft,", ["", "", "total", "sets no key"]),
        ("N,15\nS,12\n,27", ["", "", "total"]),
        ("A,10\nSummit Road,20\nC,30", ["", "", ""]),
    ],
)
def test_totals_and_footers_are_named(tmp_path, lines, doubts):
    plan = planned(tmp_path, f"site,structure.height (m)\n{lines}")
    found = ["".join(finding.text for finding in findings) for findings in plan.row_findings]
    assert [words if words in text else text for words, text in zip(doubts, found, strict=True)] == doubts
    assert list(map(bool, found)) == list(map(bool, doubts))


def test_the_command_says_what_varies_and_runs_a_baseline(tmp_path):
    planned(tmp_path, "site,structure.height (m)\nNorth,150\nAs built,\n")
    done = command("sweep", "p.toml", "--workers", 1, cwd=tmp_path)
    for words in ("Varies: structure.height.", "vary nothing: site.", '"As built" sets no key', "2 rows: 0 failed"):
        assert words in done.stdout
    assert "structure.height is 150 m, outside" in done.stdout
    assert "sets no key" in (tmp_path / "vtk_out" / "p" / "sweep.csv").read_text(encoding="utf-8")


def test_unquoted_decimal_commas_are_refused(tmp_path):
    with pytest.raises(w2.InputError, match=r"line 2 .* no heading"):
        planned(tmp_path, "structure.height (m),wind.asce.speed (m/s)\n12,5,40\n")


def test_a_point_beside_decimal_commas_is_refused_and_a_near_key_is_warned_of(tmp_path):
    with pytest.raises(w2.InputError, match=r'"1\.500" is ambiguous'):
        planned(tmp_path, "structure.height (m);wind.asce.elevation (m)\n12,5;1.500\n")
    (finding,) = planned(tmp_path, "structure.height (m),Sign width (m),Cost (USD)\n12,5,1\n").findings
    assert '"Sign width (m)" is only a label' in finding.text


def test_a_workbook_means_what_it_shows(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes come first"])
    book.create_sheet("Superseded").append(["structure.height"])
    book["Superseded"].sheet_state = "hidden"
    page = book.create_sheet("Signs")
    header = ["site", "structure.height (m)", "structure.damping (%)"]
    for line in (["Signs, as built"], [], header, ["N", 15.5, 0.002], ["S", None, 2]):
        page.append(line)
    page["C4"].number_format = "0.0%"
    page.merge_cells("B4:B5")
    book.save(tmp_path / "rows.xlsx")
    found = [(one.height, one.damping) for one, _ in projects(planned(tmp_path, name="rows.xlsx"))]
    assert found == [(15.5, 0.002), (15.5, 0.02)]
    with pytest.raises(w2.InputError, match="workbook"):
        w2.run(tmp_path / "rows.xlsx")

    page["C5"] = "=1+1"
    book.save(tmp_path / "rows.xlsx")
    with pytest.raises(w2.InputError, match=r"C5 .* no saved value"):
        planned(tmp_path, name="rows.xlsx")


def test_the_plot_has_a_labelled_line_for_each_value_of_the_second_variable():
    points = [(speed, size) for speed in (50, 30, 40) for size in (700, 900)]
    inputs = [{"wind.w.speed": f"{speed} m/s", "structure.pole.diameter": f"{size} mm"} for speed, size in points]
    results = [{"w.overturning_moment": 1e3 * speed * size} for speed, size in points]
    figure = plot.draw(inputs, results, Display(), lambda _: "N*m")
    assert [text.get_text() for text in figure.legends[0].texts] == ["pole.diameter = 700 mm", "pole.diameter = 900 mm"]
    for line, size in zip(figure.axes[0].lines, (700, 900), strict=True):
        assert line.get_xydata().tolist() == [[speed, speed * size] for speed in (30, 40, 50)]
        assert line.get_linestyle() == "-"
