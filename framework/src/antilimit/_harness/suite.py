"""What a comparison is asked for, as methods, problems and counts of terms."""

import inspect
import itertools
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from antilimit._errors import InputError, quoted
from antilimit._harness import catalogue
from antilimit._input import batches, reading
from antilimit._input.arguments import as_list, checked_integer
from antilimit._input.data import Holds, Request
from antilimit._input.problem import Problem
from antilimit._input.series import Series
from antilimit._input.survey import read_number
from antilimit._plugins import names, registry
from antilimit._plugins.protocol import Method, own
from antilimit._plugins.vector import VectorMethod
from antilimit._registration.functions import from_function

DEFAULT_TERMS = 24
"""How many numbers are taken from a problem that has no end."""

MAX_TERMS = 200
_FEWEST_TERMS = 4
_POINTS = 24
_POINTS_OF_MANY = 5
"""How many counts of terms are tried on the core of the catalogue."""

Contender = str | Method


def contenders(methods: Any, kind: str = "scalar") -> dict[str, Contender]:
    """The methods by their labels. The default is all of the kind, except for the classics."""
    if methods is None:
        methods = [m for m in map(registry.get, registry.methods(kind)) if not _is_classic(m)]
    if not (chosen := list(_flat(methods))):
        raise InputError("there are no methods to compare")
    found = [m if registry.is_auto(m) else registry.get(m) for m in chosen]
    found = list(dict.fromkeys(found))
    objects = [m for m in found if not isinstance(m, str)]
    labels = [m if isinstance(m, str) else names.label(m, objects) for m in found]
    # Methods that their options do not tell apart are numbered in the order given.
    return {
        f"{label} #{labels[: i + 1].count(label)}" if labels.count(label) > 1 else label: method
        for i, (label, method) in enumerate(zip(labels, found, strict=True))
    }


def _is_classic(method: Method) -> bool:
    apart = method.yields_name and not own(method, "in_auto")
    return apart and registry.is_calibrated(method) and not isinstance(method, VectorMethod)


def _flat(methods: Any) -> Iterable[Any]:
    """The methods one by one, where lists such as a sweep may be nested among them."""
    if isinstance(methods, Iterable) and not isinstance(methods, str):
        return itertools.chain.from_iterable(map(_flat, methods))
    return [from_function(methods) if inspect.isfunction(methods) else methods]


def problems_of(problems: Any) -> list[Problem]:
    if problems is None:
        return [problem for problem in catalogue.catalogue().values() if problem.core]
    if isinstance(problems, Mapping):
        return [attrs.evolve(_problem(x, ""), name=str(name)) for name, x in problems.items()]
    if isinstance(problems, Problem | Series) or callable(problems) or _is_map(problems):
        return [_problem(problems, "series")]
    items = [problems] if isinstance(problems, str) else as_list(problems, "problems")
    first = items[0]
    named = isinstance(first, str) and first[:1].isalpha() and first not in ("i", "j")
    if not (
        named
        or isinstance(problems, str)
        or isinstance(first, Problem | Series | list | tuple | np.ndarray)
    ):
        return [_problem(problems if isinstance(problems, np.ndarray) else items, "series")]
    suite: dict[str, Problem] = {}
    for i, item in enumerate(items):
        for problem in (
            catalogue.named(item) if isinstance(item, str) else [_problem(item, f"series {i}")]
        ):
            # A problem may come both by its name and by its kind.
            if suite.setdefault(problem.name, problem) is not problem and not isinstance(item, str):
                raise InputError("two problems have the same name")
    return list(suite.values())


def _is_map(thing: Any) -> bool:
    return isinstance(thing, tuple) and len(thing) == 2 and callable(thing[0])


def _problem(thing: Any, name: str) -> Problem:
    if _is_map(thing):
        return Problem.iteration(name.replace("series", "map"), *thing)
    if isinstance(thing, str):
        return catalogue.example(thing)
    if callable(thing):
        return Problem(name, lambda count: [thing(n) for n in range(count)])
    if isinstance(thing, Series) and (thing.sizes or thing.steps):
        return Problem.sequence(name, thing)
    return thing if isinstance(thing, Problem) else Problem(name, batches.finite(thing))


def request_for(problem: Problem, digits: int | None = None) -> Request:
    return (
        Request(Holds.ELEMENTS, digits=digits)
        if problem.is_sequence
        else Request(z=problem.z, digits=digits)
    )


def prepared(
    problem: Problem,
    z: Any,
    answer: Any,
    terms: int | Iterable[int] | None,
    is_one_of_many: bool,
    ahead: int,
) -> tuple[Problem, Sequence[int]]:
    """The problem with its coefficients written out and checked, and the counts to try.

    `ahead` further coefficients are kept, to hold predictions against.
    """
    if z is not None and z != problem.z:
        if problem.is_sequence:
            raise InputError(f"{problem.name} is a sequence, so it has no z")
        problem = attrs.evolve(problem, z=z, answer=None)
    if answer is not None:
        problem = attrs.evolve(problem, answer=answer)
    if terms is None:
        endless = callable(problem.coefficients)
        terms = DEFAULT_TERMS if endless else min(max(len(problem.coefficients), 1), MAX_TERMS)
    listed = as_list(terms, "terms") if isinstance(terms, Iterable) else [terms]
    counts = sorted({checked_integer(count, "terms", 1, MAX_TERMS) for count in listed})
    coefficients = problem.take(counts[-1] + ahead)
    if isinstance(coefficients, numbers.Number):
        raise InputError(
            f"the function of {quoted(problem.name)} gives one number; "
            "it must take a count, and return a list of so many"
        )
    reading.read(coefficients, request_for(problem))
    if problem.answer is not None:
        read_number(problem.answer, "the answer")
    most = min(counts[-1], len(coefficients))
    if isinstance(terms, Iterable):
        counts = sorted({min(count, most) for count in counts})
    else:
        points = _POINTS_OF_MANY if is_one_of_many else _POINTS
        spaced = range(most, _FEWEST_TERMS - 1, -math.ceil(most / points))
        # The last coefficients of a list can be predicted only from those before them.
        before = len(coefficients) - ahead
        predicted = [before] * (0 < before < most and not problem.is_sequence)
        counts = sorted({*spaced, most, *predicted})
    return attrs.evolve(problem, coefficients=coefficients), counts
