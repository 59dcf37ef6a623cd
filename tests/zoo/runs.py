"""Analyses a structure, and keeps either its figures or wind2fe's refusal."""

import functools
from dataclasses import dataclass, field

import wind2fe as w2
from zoo import builder
from zoo.families import generate
from zoo.figures import figures_of, own_result, reports_coarse_mesh, sway_frequencies
from zoo.modelling import Modelling


@dataclass(frozen=True)
class Run:
    figures: dict = field(default_factory=dict)
    frequencies: tuple = ()
    reports_coarse_mesh: bool = False
    refusal: str = ""


def run(subject, modelling, whole_model=None):
    """Analyse `subject`, alone or as a part of `whole_model`."""
    script = builder.script_of(whole_model or subject, modelling)
    try:
        result = builder.analyze(script)
    except w2.Wind2feError as error:
        return Run(refusal=str(error))
    frequencies = sway_frequencies(own_result(result, script.tag_at(subject.top)))
    return Run(figures_of(result, script, subject), tuple(frequencies), reports_coarse_mesh(result))


@functools.cache
def reference_run(family, seed):
    """The run of a structure alone and as its analyst modelled it, which the variants are compared with."""
    return run(generate(family, seed), Modelling())
