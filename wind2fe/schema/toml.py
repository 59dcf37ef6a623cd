"""TOML as people type it: other digits, typographic quotes, Windows paths, and values that lack their quotes."""

import re
import tomllib
from pathlib import Path
from typing import Any

from wind2fe.errors import InputError
from wind2fe.schema.text import NUMBER, plain, read_text

_TOKEN = re.compile(
    r'''(?P<kept>\#.*|"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|'[^'\n]*')'''
    r"""|(?P<path>(?i:\b(?:path|rows)[ \t]*=[ \t]*)"[^"\n]*")"""
    r"""|(?P<string>"(?:\\.|[^"\\\n])*")|(?P<curly>[“„”«][^“”»"\n]*[”“»"]|‘[^’\n]*’)|(?P<truth>(?i:\b(?:true|false)\b))|(?P<odd>[^\x00-\x7f])"""
)
_UNQUOTED = re.compile(
    rf"""([\w.-]+)\s*=\s*({NUMBER}\s*[^\s\d,}}\]#.][^,}}\]#]*|(?!true|false)[A-Za-z][^,}}\]#]*|\d+,\d+[^,}}\]#]*)"""
)


def read_toml(path: Path) -> tuple[dict[str, Any], list[str]]:
    text, warnings = read_text(path)
    lines = _TOKEN.sub(_mend, text).split("\n")
    errors = list[str]()
    while True:
        try:
            table = tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            place = re.search(r"at line (\d+)", str(error))
            number = int(place[1]) if place else len(lines)
            line = lines[number - 1]
            unquoted = _UNQUOTED.search(re.sub(r'"[^"]*"|#.*', '""', line))
            if not unquoted or unquoted[0] not in line or len(errors) > 50:
                cause = re.sub(r" \(at .*\)", "", str(error))
                raise InputError(
                    "\n".join([*errors, f"{path.name}, line {number}: not valid TOML ({cause}): {line.strip()[:100]}"])
                ) from None
            mended = f'{unquoted[1]} = "{unquoted[2].strip()}"'
            errors.append(f"{path.name}, line {number}: {unquoted[1]} needs quotes. Write {mended}")
            lines[number - 1] = line.replace(unquoted[0], mended, 1)  # and go on, to find the rest
        else:
            if errors:
                raise InputError("\n".join(errors))
            return table, warnings


def _mend(match: re.Match[str]) -> str:
    text = match[0]
    if match.lastgroup == "path":
        return re.sub(r"\\+", "/", text)
    if match.lastgroup == "string":  # a backslash that starts no escape is meant as itself
        return re.sub(r'\\(?:[btnfr"\\]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})|(\\)', lambda m: r"\\" if m[1] else m[0], text)
    if match.lastgroup == "curly":
        return '"' + text[1:-1].replace("\\", "\\\\") + '"'
    if match.lastgroup == "odd":
        return "," if text == "،" else " " if text.isspace() else plain(text)
    return text.lower() if match.lastgroup == "truth" else text
