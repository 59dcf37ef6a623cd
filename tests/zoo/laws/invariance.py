"""The mesh, trifle and neighbour laws. Each says that some change to the model leaves a structure's figures alone."""

from collections.abc import Callable
from dataclasses import dataclass, field

from zoo import company
from zoo.families import generate
from zoo.figures import GROUPS, TOLERANCE, differences
from zoo.modelling import Modelling
from zoo.runs import reference_run, run
from zoo.winds import INDEPENDENT_OF_FREQUENCY

ASCE_RIGID_FROM = 1.0
"""At this frequency in hertz, ASCE 7 itself steps from one gust factor to another."""


def _any_structure(structure):
    return True


def _is_spatial(structure):
    return not structure.is_plane


def _suits_a_sign(structure):
    """The codes rightly refuse an oblique wind on a sign, and a project's winds blow on all of its structures."""
    return _is_spatial(structure) and all(angle % 90 == 0 for angle in structure.directions)


def _has_shaft(structure):
    return bool(structure.shaft)


def _is_heavy(structure):
    return company.total_mass(structure) > 100e3


def _no_figure(name, figure):
    return False


def _includes_drag(name, figure):
    """A ladder has drag of its own, which rightly changes all but the frequency, the stability and the shedding."""
    return figure.wind not in ("", "vortex") and figure.group != "stability"


def _includes_the_rod(name, figure):
    """The tip of the rod may rightly be the top of the structure, and the point that moves furthest."""
    return name.endswith(("deflection ratio", "top displacement"))


@dataclass(frozen=True)
class Variant:
    """One structure in another modelling, or in company."""

    modelling: Modelling = field(default_factory=Modelling)
    add_company: Callable | None = None
    suits: Callable = _any_structure
    may_change: Callable = _no_figure
    """Says whether a figure includes the company's own wind or movement, and so is outside the law."""
    judged_groups: tuple = GROUPS

    def groups(self, structure):
        return [group for group in self.judged_groups if group != "steel" or structure.checked_sections]

    def judge(self, family, seed):
        subject = generate(family, seed)
        reference = reference_run(family, seed)
        whole_model = subject
        if self.add_company:
            whole_model = self.add_company(subject, min(reference.frequencies, default=1.0))
        varied = run(subject, self.modelling, whole_model)

        if reference.refusal and varied.refusal:
            return {}
        if reference.refusal or varied.refusal:
            refused = "reference" if reference.refusal else "variant"
            breach = f"only the {refused} was refused: {reference.refusal or varied.refusal}"
            return {group: [breach] for group in self.groups(subject)}

        every_figure = reference.figures | varied.figures
        breaches = {}
        for group in self.groups(subject):
            names = [
                name
                for name, figure in every_figure.items()
                if figure.group == group and not self.may_change(name, figure)
            ]
            expected, found = (
                {name: figures[name] for name in names if name in figures}
                for figures in (reference.figures, varied.figures)
            )
            if any(figure.value is not None for figure in (*expected.values(), *found.values())):
                changes = differences(expected, found)
                breaches[group] = [
                    sentence
                    for name, sentence in changes.items()
                    if not self._is_explained(every_figure[name], reference, varied)
                ]
        return breaches

    def _is_explained(self, figure, reference, varied):
        """Whether the laws themselves allow a change in this figure."""
        if figure.wind == "asce" and _crosses_the_asce_step(reference, varied):
            return True
        if self.modelling.refinement == 1:
            return False
        # A coarse mesh may change the frequencies and all that follows from them, but its own run must say so.
        coarser_run = varied if self.modelling.refinement < 1 else reference
        follows_from_frequency = figure.group == "dynamics" or figure.wind not in INDEPENDENT_OF_FREQUENCY
        return coarser_run.reports_coarse_mesh and follows_from_frequency


def _crosses_the_asce_step(reference, varied):
    """Whether a frequency that agrees between two runs nevertheless lies on both sides of 1 Hz."""
    return any(
        (first < ASCE_RIGID_FROM) != (second < ASCE_RIGID_FROM) and abs(second / first - 1) <= TOLERANCE
        for first, second in zip(reference.frequencies, varied.frequencies, strict=False)
    )


MESH_VARIANTS = {
    "finer": Variant(Modelling(refinement=2)),
    "coarser": Variant(Modelling(refinement=0)),
    "renumbered": Variant(Modelling(is_renumbered=True)),
    "turned": Variant(Modelling(turn=37.0), suits=_is_spatial),
    "millimetres": Variant(Modelling(units="N-mm")),
    "inches": Variant(Modelling(units="kip-in")),
    "moved": Variant(Modelling(offset=(310.0, -145.0, 12.5))),
}
TRIFLE_VARIANTS = {
    "rod": Variant(add_company=company.with_lightning_rod, may_change=_includes_the_rod),
    "ladder": Variant(
        add_company=company.with_ladder,
        suits=_has_shaft,
        may_change=_includes_drag,
        judged_groups=("stability", "dynamics"),
    ),
    "sprung-mass": Variant(add_company=company.with_sprung_mass),
    "tuned-mass": Variant(add_company=company.with_tuned_mass, suits=_is_heavy),
    "unused-material": Variant(add_company=company.with_unused_definitions),
}
NEIGHBOUR_VARIANTS = {
    "tall-pole": Variant(add_company=company.with_tall_neighbour),
    "low-sign": Variant(add_company=company.with_low_neighbour, suits=_suits_a_sign),
}
