"""How a script's failure is passed on, whatever its language."""

from wind2fe.errors import InputError


class ScriptFailure(Exception):
    def __init__(self, message: str, lines: list[int], *, is_refusal: bool = False) -> None:
        super().__init__(message)
        self.lines = lines
        """Those of the main file that led to the failure, outermost first."""
        self.is_refusal = is_refusal
        """Whether the script is sound, and wind2fe cannot follow it."""


def no_such_function(script: str, function: str) -> InputError:
    return InputError(f'structure.function: {script} defines no function "{function}".')
