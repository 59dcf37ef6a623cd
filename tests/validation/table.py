"""Rewrites the table at the end of docs/validation.md."""

from support import ROOT

from validation.references import GROUPS

HEAD = "| Quantity | Reference | Ours | Difference | Allowed | Source |\n|---|--:|--:|--:|--:|---|\n"

if __name__ == "__main__":
    lines = [
        f"| {one.name} | {one.reference:.6g} | {one.ours:.5g} "
        f"| {round(100 * (one.ours / one.reference - 1), 2) + 0.0:+.2f} % "
        f"| {one.absolute or f'{one.percent} %'} | {one.source} |\n"
        for group in GROUPS
        for one in group()
    ]
    page = ROOT / "docs" / "validation.md"
    page.write_text(page.read_text(encoding="utf-8").partition(HEAD)[0] + HEAD + "".join(lines), encoding="utf-8")
