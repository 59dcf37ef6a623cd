"""A Jupyter notebook as a script: its code cells from top to bottom, with their lines numbered straight through."""

import ast
import json
import os
import re
import runpy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wind2fe.errors import InputError

IDLE_MAGICS = {
    *("matplotlib", "config", "load_ext", "reload_ext", "autoreload", "pip", "conda", "precision"),
    *("pwd", "ls", "who", "whos", "clear", "xmode", "gui"),
}
"""Line magics that have no bearing on a model."""
WRAPPING_MAGICS = ("time", "capture")
"""Those that only run the Python that follows them."""
TEXT_MAGICS = ("html", "HTML", "markdown", "latex", "javascript", "js", "svg")
"""Cell magics that only show their cell."""


@dataclass(frozen=True)
class Notebook:
    path: Path
    cells: list[list[str]]
    """The lines of each code cell."""

    @classmethod
    def read(cls, path: Path) -> "Notebook":
        try:
            cells = json.loads(path.read_text(encoding="utf-8-sig"))["cells"]
            sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        except (ValueError, KeyError, TypeError):
            raise InputError(
                f"structure.path: {path.name} is not a notebook of format 4. Save it again from Jupyter."
            ) from None
        return cls(path, [source.removesuffix("\n").split("\n") for source in sources])

    def cell_of(self, line: int) -> str:
        for number, cell in enumerate(self.cells, start=1):
            if line <= len(cell):
                return f" (line {line} of code cell {number})"
            line -= len(cell)
        return ""

    def run(self, name: str) -> dict[str, Any]:
        """Returns the names that it has defined."""
        names: dict[str, Any] = {"__name__": name, "display": lambda *_, **__: None}
        names["_magic_cd"] = lambda folder: os.chdir(Path(folder).expanduser())
        names["_magic_run"] = lambda file: names.update(runpy.run_path(file, names, "__main__"), __name__=name)
        before = 0
        for cell in self.cells:
            exec(compile(self._parse(cell, before), str(self.path), "exec"), names)
            before += len(cell)
        return names

    def _parse(self, cell: list[str], before: int) -> ast.Module:
        """A line is a magic only where Python rejects it: a continued line may also begin with % or !."""
        lines = list(cell)
        first = next((line.split()[0] for line in lines if line.strip()), "")
        if first.startswith("%%") and first[2:] in TEXT_MAGICS:
            lines = []
        while True:
            try:
                return ast.parse("\n" * before + "\n".join(lines), str(self.path))
            except SyntaxError as error:
                index = (error.lineno or 0) - before - 1
                magic = re.match(r"(\s*)([%!?].*|.*\?)\s*$", lines[index]) if 0 <= index < len(lines) else None
                if not magic:
                    raise
                lines[index] = magic[1] + self._as_python(magic[2], before + index + 1)

    def _as_python(self, magic: str, line: int) -> str:
        word, _, rest = magic.partition(" ")
        name = word.lstrip("%")
        rest = rest.strip()
        if not word.startswith("%") or name in IDLE_MAGICS:  # also a shell command, or a call for help
            return "pass"
        if name in WRAPPING_MAGICS:
            return "pass" if word.startswith("%%") else rest or "pass"
        if name == "reset" and line <= len(self.cells[0]):
            return "pass"
        argument = rest.removeprefix("-i ").strip("\"'")
        if name == "cd" or (name == "run" and argument.endswith(".py")):
            return f"_magic_{name}({argument!r})"
        raise InputError(
            f"structure.path: wind2fe cannot run {word}, at line {line} of {self.path.name}{self.cell_of(line)}. "
            "Write it in plain Python, or call wind2fe.attach() in the notebook itself."
        )
