"""The five laws. Each has variants, and a variant gives a verdict for each group of figures.

A variant has three methods:

- `suits(structure)` says whether it can be made of that structure.
- `groups(structure)` names the groups of figures that it judges.
- `judge(family, seed)` returns the breaches of the law by group, each as a sentence. A group with no breach holds. A
  group that is left out could not be judged, as when wind2fe refuses the structure in both forms.
"""

from zoo.laws import invariance, memory, truth

LAWS = {
    "mesh": invariance.MESH_VARIANTS,
    "trifle": invariance.TRIFLE_VARIANTS,
    "neighbour": invariance.NEIGHBOUR_VARIANTS,
    "truth": truth.VARIANTS,
    "memory": memory.VARIANTS,
}
