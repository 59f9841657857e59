"""Every public name says what it takes and gives, and its examples run."""

import dataclasses
import doctest
import importlib
import inspect
import pkgutil
import re

import pytest

import anisotropy
from anisotropy._result import Result
from calls import public

CALLABLES = {name: value for name, value in public() if callable(value)}
METHODS = """
    alford.from_two alford.rotate alford.strip_layers borehole.dispersion borehole.semblance
    borehole.sonic_log borehole.stress_fast borehole.structural_fast cracks.from_velocities
    cracks.hudson cracks.kachanov cracks.linear_slip fabric.fit fabric.fit_fourth_rank
    fabric.fit_plane fabric.fit_stiffness fabric.fit_transverse fractures.fit medium.backus
    rays.compare rays.first_arrivals rays.guided_modes rays.invert rays.travel_times
    reflection.coefficients reflection.crack_density reflection.delays reflection.gamma_jumps
    reflection.moveout_velocity splitting.fit_two_layers splitting.measure splitting.measure_auto
    splitting.measure_transverse splitting.stack tubewave.find_fractures tubewave.invert
    tubewave.openings tubewave.ratio
"""


def section(value, title):
    pattern = rf"^{title}\n-+\n(.*?)(?=\n\n\w+\n-+\n|\Z)"
    found = re.search(pattern, inspect.getdoc(value) or "", re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


def listed(value, title):
    heads = re.findall(r"^(\w+(?:, \w+)*)(?: :|$)", section(value, title), re.MULTILINE)
    return {name for head in heads for name in head.split(", ")}


@pytest.mark.parametrize("name", CALLABLES)
def test_each_argument_field_and_result_is_described(name):
    value = CALLABLES[name]
    if inspect.isclass(value) and (issubclass(value, Result) or listed(value, "Attributes")):
        fields = {field.name for field in dataclasses.fields(value) if field.name[0] != "_"}
        assert set().union(*(listed(each, "Attributes") for each in value.__mro__)) == fields
        return
    assert listed(value, "Parameters") == set(inspect.signature(value).parameters) - {"self"}
    assert inspect.isclass(value) or section(value, "Returns")


@pytest.mark.parametrize("name", METHODS.split())
def test_each_method_has_an_equation_and_an_example(name):
    assert ":math:" in section(CALLABLES[name], "Notes").replace(".. math::", ":math:")
    assert ">>>" in section(CALLABLES[name], "Examples")


def test_the_examples_in_docstrings_run():
    names = [each.name for each in pkgutil.walk_packages(anisotropy.__path__, "anisotropy.")]
    modules = [importlib.import_module(name) for name in names if "__main__" not in name]
    tests = [test for module in modules for test in doctest.DocTestFinder().find(module)]
    results = [doctest.DocTestRunner(verbose=False).run(test) for test in tests if test.examples]
    assert sum(result.attempted for result in results) > 100
    assert sum(result.failed for result in results) == 0
