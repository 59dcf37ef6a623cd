"""Makes docs/api.md from the docstrings. Run `python -m manual.api` in tests/."""

import inspect

from support import ROOT

import wind2fe as w2
from wind2fe.codes import aashto, aisc360, asce7, en1991, iqs301
from wind2fe.results import Case, Result, WindResult

PAGE = ROOT / "docs" / "api.md"
HEAD = """# API reference

Made from the docstrings, by `python -m manual.api` in `tests/`. The classes take the keys of
[project files](project-files.md), and [results](results.md#in-python) lists what a result holds.
"""


def own_functions(module):
    found = inspect.getmembers(module, inspect.isfunction)
    return [one for name, one in found if name[0] != "_" and one.__module__.startswith(module.__name__)]


PUBLIC = [getattr(w2, name) for name in w2.__all__]
FUNCTIONS = {
    "`wind2fe`": [one for one in PUBLIC if inspect.isfunction(one)],
    "Results": [Result.write, WindResult.worst, WindResult.apply_history, Case.apply],
    **{f"`{module.__name__}`": own_functions(module) for module in (asce7, en1991, aashto, iqs301, aisc360)},
}


def arguments(function):
    return [name for name in inspect.signature(function).parameters if name != "self"]


def signature(function):
    def shown(one):
        default = getattr(one.default, "__name__", repr(one.default))
        return "*" * (one.kind == one.VAR_POSITIONAL) + one.name + f"={default}" * (one.default is not one.empty)

    return ", ".join(shown(one) for one in inspect.signature(function).parameters.values() if one.name != "self")


def entry(function):
    summary, _, described = inspect.getdoc(function).partition("\n\nArgs:\n")
    lines = [line.strip().partition(": ") for line in described.replace("\n        ", " ").splitlines()]
    items = "".join(f"  - `{name}`: {meaning}\n" for name, _, meaning in lines)
    return f"- **`{function.__qualname__}({signature(function)})`** {summary}\n{items}"


def page():
    classes = "".join(
        f"| `{one.__name__}` | {inspect.getdoc(one).splitlines()[0]} |\n" for one in PUBLIC if inspect.isclass(one)
    )
    sections = [f"## {title}\n\n" + "".join(map(entry, functions)) for title, functions in FUNCTIONS.items()]
    return "\n".join([HEAD, sections[0], "| Class | |\n|---|---|\n" + classes, *sections[1:]])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
