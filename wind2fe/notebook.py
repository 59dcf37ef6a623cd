"""Short tables for Jupyter."""

from collections.abc import Iterable, Sequence
from html import escape

MOST_ROWS = 40


def html_table(headings: Iterable[str], rows: Sequence[Iterable[object]]) -> str:
    def row(cells: Iterable[object], tag: str) -> str:
        texts = (f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    body = "".join(row(cells, "td") for cells in rows[:MOST_ROWS])
    rest = f"<p>and {len(rows) - MOST_ROWS} more rows</p>" if len(rows) > MOST_ROWS else ""
    return f"<table><thead>{row(headings, 'th')}</thead><tbody>{body}</tbody></table>{rest}"
