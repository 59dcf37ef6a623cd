"""A reference value beside ours."""

import csv
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Check:
    name: str
    reference: float
    ours: float
    source: str
    percent: float = 0.0
    absolute: float = 0.0

    @property
    def excess(self):
        """The difference as a share of what is allowed."""
        return abs(self.ours - self.reference) / (self.absolute or self.percent / 100 * abs(self.reference))


def worst(name, pairs, source, **allowed):
    checks = [Check(f"{name}, worst of {len(pairs)}", float(theirs), ours, source, **allowed) for theirs, ours in pairs]
    return max(checks, key=lambda check: check.excess)


def rows(name):
    with (Path(__file__).parent / "data" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))
