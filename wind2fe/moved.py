"""Keeps the module names of earlier releases working, such as `wind2fe.wind`."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "wind2fe.chain": "wind2fe.analysis.chain",
    "wind2fe.checks.fatigue.options": "wind2fe.checks.fatigue_options",
    "wind2fe.diagnoses": "wind2fe.model.diagnoses",
    "wind2fe.frequency_check": "wind2fe.checks.frequency",
    "wind2fe.json_schema": "wind2fe.cli.json_schema",
    "wind2fe.loads.formulas": "wind2fe.worksheet.formulas",
    "wind2fe.loads.steps": "wind2fe.worksheet.steps",
    "wind2fe.modes": "wind2fe.model.modes",
    "wind2fe.project": "wind2fe.analysis.project",
    "wind2fe.response": "wind2fe.model.response",
    "wind2fe.site": "wind2fe.loads.site",
    "wind2fe.solution": "wind2fe.analysis.solution",
    "wind2fe.spectral.statistics": "wind2fe.loads.statistics",
    "wind2fe.steps": "wind2fe.worksheet.steps",
    "wind2fe.storeys": "wind2fe.checks.storeys",
    "wind2fe.terminal": "wind2fe.output.terminal",
    "wind2fe.text": "wind2fe.schema.text",
    "wind2fe.toml": "wind2fe.schema.toml",
    "wind2fe.units": "wind2fe.schema.units",
    "wind2fe.wind": "wind2fe.loads.wind",
}


class OldNames:
    """An import finder and loader. An old name gives the very same module as the new one."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The usual empty module will do, as it is replaced at once."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])
