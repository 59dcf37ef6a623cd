"""Test the five laws on many structures of the zoo. Run it in `tests/`, as `python -m zoo --count 100 --seed 1`."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # More threads only slow such small models down.

import argparse
import sys
import traceback
from collections import Counter

from zoo.families import FAMILIES
from zoo.laws import LAWS
from zoo.trials import Trial, judge, random_trials


def read_arguments():
    parser = argparse.ArgumentParser(prog="python -m zoo", description=__doc__)
    parser.add_argument("--count", type=int, default=100, help="the number of structures; each meets each law once")
    parser.add_argument("--seed", type=int, default=1, help="chooses the structures and the variants")
    parser.add_argument("--family", nargs="+", choices=FAMILIES, default=list(FAMILIES), metavar="FAMILY")
    parser.add_argument("--law", nargs="+", choices=LAWS, default=list(LAWS))
    parser.add_argument("--repeat", nargs="+", type=Trial.named, metavar="FAMILY:SEED:LAW:VARIANT")
    return parser.parse_args()


def main():
    """Print each failure as it is found, and then the count for each law. Return 1 if any law is broken."""
    arguments = read_arguments()
    trials = arguments.repeat or random_trials(arguments.count, arguments.seed, arguments.family, arguments.law)
    held, judged, unjudged = Counter(), Counter(), Counter()
    for trial in trials:
        try:
            breaches = judge(trial)
        except Exception:  # A crash breaks the law too, and the other trials should still be run.
            breaches = {group: [f"it crashed: {traceback.format_exc(limit=-1)}"] for group in trial.groups}
        judged[trial.law] += len(breaches)
        held[trial.law] += sum(not sentences for sentences in breaches.values())
        unjudged[trial.law] += len(trial.groups) - len(breaches)
        if any(breaches.values()):
            print_failure(trial, breaches)

    for law in judged:
        print(f"{law}: {held[law]} of {judged[law]} comparisons hold, and {unjudged[law]} more could not be judged.")
    return int(held != judged)


def print_failure(trial, breaches):
    print(f"FAILED: python -m zoo --repeat {trial}")
    for group, sentences in breaches.items():
        for sentence in sentences:
            print(f"    {group}: {sentence}", flush=True)


if __name__ == "__main__":
    sys.exit(main())
