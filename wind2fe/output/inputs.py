"""The inputs, as they were used."""

from collections.abc import Sequence

from wind2fe.output.table import Table, capital
from wind2fe.schema import Setting
from wind2fe.schema.units import Display

MOST_ITEMS = 12


def value_text(value: object, unit: str, display: Display) -> str:
    if isinstance(value, tuple):
        parts = [("({})" if isinstance(one, tuple) else "{}").format(value_text(one, unit, display)) for one in value]
        if len(parts) > 3 and len(set(parts)) == 1:
            return f"{len(parts)} × {parts[0]}"
        rest = f" and {len(parts) - MOST_ITEMS} more" if len(parts) > MOST_ITEMS else ""
        return ", ".join(parts[:MOST_ITEMS]) + rest
    if isinstance(value, float):
        return f"{value * display.scale(unit):.6g} {display.unit(unit)}".strip()
    return str(value).lower() if isinstance(value, bool) else str(value)


def setting_text(setting: Setting, display: Display) -> str:
    value = setting.value
    if isinstance(value, float) and value:
        if setting.key.endswith("damping"):
            return f"{100 * value:.6g} %"
        if setting.key.endswith(("drift_limit", "checks.deflection")):
            return f"1/{1 / value:.6g}"
    if setting.key.endswith(".s2") and isinstance(value, tuple):
        return ", ".join(f"{factor:g} at {display.text(height, 'm')}" for height, factor in value)
    return value_text(value, setting.unit, display)


def inputs_tables(settings: Sequence[Setting], display: Display) -> list[Table]:
    """What the analyst gave, and then what was assumed."""
    tables = []
    for is_default, title in ((False, "Given"), (True, "Defaults: not given, and assumed")):
        rows = [
            [capital(one.label or one.key.rpartition(".")[2]), setting_text(one, display), one.key]
            for one in settings
            if one.is_default == is_default and not (is_default and one.is_idle)
        ]
        tables.append(Table(title, ["Input", "Value", "Key"], rows, style="inputs"))
    return tables
