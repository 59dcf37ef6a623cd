"""A trial is one variant of one law, made of one structure."""

import functools
import random
from typing import NamedTuple

from zoo.families import FAMILIES, generate
from zoo.laws import LAWS


class Trial(NamedTuple):
    family: str
    seed: int
    law: str
    variant: str

    def __str__(self):
        return ":".join(map(str, self))

    @classmethod
    def named(cls, name):
        """The trial of a name such as "gantry:0:mesh:finer"."""
        family, seed, law, variant = name.split(":")
        if family not in FAMILIES or variant not in LAWS.get(law, ()):
            raise ValueError(f"The zoo has no trial {name}.")
        return cls(family, int(seed), law, variant)

    @property
    def is_possible(self):
        return LAWS[self.law][self.variant].suits(generate(self.family, self.seed))

    @property
    def groups(self):
        return LAWS[self.law][self.variant].groups(generate(self.family, self.seed))


@functools.cache
def judge(trial):
    """The breaches of the trial's law, by group of figures. A group that could not be judged is left out."""
    return LAWS[trial.law][trial.variant].judge(trial.family, trial.seed)


def random_trials(count, seed, families, laws):
    """Yield the trials of `count` structures. The families take turns, and each structure meets each law once."""
    rng = random.Random(seed)
    families = rng.sample(families, len(families))
    for number in range(count):
        round_number, place = divmod(number, len(families))
        for law in laws:
            trials = [Trial(families[place], 10_000 * seed + round_number, law, variant) for variant in LAWS[law]]
            if possible := [trial for trial in trials if trial.is_possible]:
                yield rng.choice(possible)


@functools.cache
def quick_sample():
    """The trials that every run of the tests makes.

    Each family meets the mesh, trifle and neighbour laws once, with the variants taking turns. The truth and memory
    laws take far longer, so each of their variants is tried on one family.
    """
    trials = []
    for law, variants in LAWS.items():
        uses = dict.fromkeys(variants, 0)
        for family in FAMILIES:
            possible = [name for name in variants if Trial(family, 0, law, name).is_possible]
            least_used = min(possible, key=uses.get, default=None)
            if least_used and (law not in ("truth", "memory") or not uses[least_used]):
                uses[least_used] += 1
                trials.append(Trial(family, 0, law, least_used))
    return sorted(trials, key=lambda trial: trial.family)  # so that a worker reuses a family's reference run
