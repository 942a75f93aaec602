"""Read a study's layers for a run."""

from highground.errors import InputError
from highground.inputs.examination import examine
from highground.inputs.loaded import Inputs
from highground.study import Study


def read_inputs(study: Study) -> Inputs:
    """The study's inputs, checked as by `highground check`. One InputError lists every problem."""
    inputs, findings = examine(study)
    if inputs is None:
        raise InputError("\n".join(findings.stops))
    return inputs
