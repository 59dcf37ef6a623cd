"""TOML as people type it: other digits, typographic quotes, Windows paths, and values that lack their quotes."""

import re
import tomllib
from pathlib import Path
from typing import Any

from wind2fe.errors import InputError, printable
from wind2fe.schema.text import NUMBER, plain, read_text

MOST_ERRORS = 50
DEEPEST = 20
"""Tables and lists within each other. A project needs five."""
_TOKEN = re.compile(
    r'''(?P<kept>\#.*|"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|'[^'\n]*')'''
    r"""|(?P<path>(?i:\b(?:path|rows)[ \t]*=[ \t]*)"[^"\n]*")"""
    r"""|(?P<inches>"[^"\\\n]*[\d¼-¾⅐-⅞]""(?!"))"""
    r"""|(?P<string>"(?:\\.|[^"\\\n])*")|(?P<curly>[“„”«][^“”»"\n]*[”“»"]|‘[^’\n]*’)"""
    r"""|(?P<truth>(?i:\b(?:true|false)\b))|(?P<odd>[^\x00-\x7f])"""
)
_UNQUOTED = re.compile(
    rf"""([\w.-]+)\s*=\s*({NUMBER}\s*[^\s\d,}}\]#.][^,}}\]#]*|(?!true|false)[A-Za-z][^,}}\]#]*|\d+,\d+[^,}}\]#]*)"""
)
_NAMES = re.compile(
    r"""(?:"(?:\\.|[^"\\])*"|'[^']*'|\#.*)"""  # strings and comments are passed over
    r"""|(?<=^\[)(?P<table>[^][="'#,]+)(?=\])|(?:^|(?<=[{,]))(?P<key>[^][="'#{},]+)(?==)"""
)


class UnquotedValues(InputError):
    """Values lack their quotes. `table` is the file with them put in, so that its other errors can be told too."""

    table: dict[str, Any]


def read_toml(path: Path) -> tuple[dict[str, Any], list[str]]:
    """Its table, and what was guessed of its encoding."""
    return _read(path)[:2]


def valid_text(path: Path) -> str:
    """The file with its comments, as strict TOML."""
    return _read(path)[2]


def _read(path: Path) -> tuple[dict[str, Any], list[str], str]:
    text, guesses = read_text(path)
    lines = _TOKEN.sub(_mend, text).split("\n")
    errors = list[str]()
    too_deep = InputError(f"{path.name}: its lists or tables are nested too deeply. Check the brackets.")
    while True:
        try:
            table = tomllib.loads("\n".join(lines))
            break
        except RecursionError:
            raise too_deep from None
        except tomllib.TOMLDecodeError as error:
            place = re.search(r"at line (\d+)", str(error))
            number = int(place[1]) if place else len(lines)
            line = lines[number - 1].strip()
            if (named := _NAMES.sub(_quoted_name, line)) != line:
                lines[number - 1] = named
                continue
            where = f"{path.name}, line {number}"
            unquoted = _UNQUOTED.search(re.sub(r'"[^"]*"|#.*', '""', line))
            if not unquoted or unquoted[0] not in line or len(errors) > MOST_ERRORS:
                cause = re.sub(r" \(at .*\)", "", str(error))
                errors.append(f"{where}: not valid TOML ({cause}): {printable(line[:100])}")
                raise InputError("\n".join(errors)) from None
            value = unquoted[2].strip().replace('"', '\\"')
            mended = f'{unquoted[1]} = "{value}"'
            errors.append(f"{where}: {unquoted[1]} needs quotes. Write {mended}")
            lines[number - 1] = line.replace(unquoted[0], mended, 1)  # and go on, to find the rest
        except ValueError:  # Python's limit on the digits of an integer
            raise InputError(f"{path.name}: it holds a number with thousands of digits. Correct it.") from None
    if _is_deeper(table, DEEPEST):
        raise too_deep
    if errors:
        slips = UnquotedValues("\n".join(errors))
        slips.table = table
        raise slips
    return table, guesses, "\n".join(lines)


def _is_deeper(value: object, levels: int) -> bool:
    inside = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return any(levels == 0 or _is_deeper(item, levels - 1) for item in inside)


def _quoted_name(match: re.Match[str]) -> str:
    """TOML wants quotes round a name with spaces, or with letters outside ASCII."""
    if not match.lastgroup:
        return match[0]
    parts = match[0].split(".")
    return ".".join(part if re.fullmatch(r"\s*[\w-]*\s*", part, re.ASCII) else f'"{part.strip()}"' for part in parts)


def _mend(match: re.Match[str]) -> str:
    text = match[0]
    if match.lastgroup == "path":
        return re.sub(r"\\+", "/", text)
    if match.lastgroup == "inches":  # as in "49'-3""
        return text[:-2] + '\\""'
    if match.lastgroup == "string":  # a backslash that starts no escape is meant as itself
        return re.sub(r'\\(?:[btnfr"\\]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})|(\\)', lambda m: r"\\" if m[1] else m[0], text)
    if match.lastgroup == "curly":
        return '"' + text[1:-1].replace("\\", "\\\\") + '"'
    if match.lastgroup == "odd":
        return "," if text == "،" else " " if text.isspace() else plain(text)
    return text.lower() if match.lastgroup == "truth" else text
