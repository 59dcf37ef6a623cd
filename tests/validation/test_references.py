import pytest

from validation.references import GROUPS


@pytest.mark.parametrize("group", GROUPS)
def test_matches_its_reference(group):
    checks = list(group())
    assert checks
    assert [check for check in checks if not check.excess <= 1] == []
