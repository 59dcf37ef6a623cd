"""The trials of the quick sample that break their law today, by cause.

Each is a strict expected failure: once its cause is mended, the test fails until its line is taken out.
"""

KNOWN_FAILURES: dict[str, tuple[str, ...]] = {}
