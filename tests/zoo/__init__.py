"""A zoo of ordinary structures, and the five laws that wind2fe's results must obey on all of them.

1. Mesh: dividing members or walls, renumbering, turning the model and changing its units change nothing.
2. Trifle: adding something negligible changes nothing for the rest, beyond its own weight and wind.
3. Neighbour: a separate structure in the same model changes nothing for the first.
4. Truth: the steel check agrees with a fine, imperfect, corotational model in plain OpenSeesPy.
5. Memory: a repeated, resumed or parallel run equals a fresh one.

`pytest tests/zoo` tests a fixed sample. In `tests/`, `python -m zoo --count 100 --seed 1` tests as many as you ask for.

To add a kind of structure, write a generator in `families/` and list it in `families/__init__.py`.
"""
