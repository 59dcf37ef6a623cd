"""The five laws, on a quick and fixed sample of the zoo."""

import pytest

from zoo.families import FAMILIES
from zoo.known_failures import KNOWN_FAILURES
from zoo.laws import LAWS
from zoo.trials import judge, quick_sample

CAUSE_OF = {name: cause for cause, names in KNOWN_FAILURES.items() for name in names}


def comparisons():
    for trial in quick_sample():
        for group in trial.groups:
            name = f"{trial}:{group}"
            marks = [pytest.mark.xfail(reason=CAUSE_OF[name], strict=True)] if name in CAUSE_OF else []
            yield pytest.param(trial, group, id=name, marks=marks)


@pytest.mark.parametrize(("trial", "group"), list(comparisons()))
def test_the_law_holds(trial, group):
    breaches = judge(trial)
    if group not in breaches:
        pytest.skip("The structure has no figure of this group.")
    assert breaches[group] == []


def test_the_sample_holds_every_family_and_every_variant():
    sample = quick_sample()
    assert {trial.family for trial in sample} == set(FAMILIES)
    assert {(trial.law, trial.variant) for trial in sample} == {(law, name) for law in LAWS for name in LAWS[law]}
    assert set(CAUSE_OF) <= {f"{trial}:{group}" for trial in sample for group in trial.groups}
