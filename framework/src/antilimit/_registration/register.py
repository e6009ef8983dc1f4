"""Make methods and problems known by name, without packaging them."""

import importlib.util
import itertools
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import attrs

from antilimit._errors import AntilimitError, InputError, InputTypeError, PluginError, quoted
from antilimit._input.arguments import as_list
from antilimit._input.problem import Problem
from antilimit._plugins import registry
from antilimit._plugins.protocol import Method, renamed
from antilimit._plugins.validation import validate
from antilimit._registration.functions import from_function


def register(
    method: Method | Problem | Callable[..., Any], *, name: str | None = None, replace: bool = False
) -> None:
    """Make a method or a problem known by name, in this process. A package uses an entry point.

    method: a method, a plain function of the elements, or a `Problem`.
    name: a name in place of its own. A renamed method keeps its options, and runs only when named.
    replace: allow a name that is in use.

    Returns nothing.

    >>> import antilimit as al
    >>> al.register(al.get("levin-u", beta=2), name="u2")
    >>> al.get("u2").beta
    Fraction(2, 1)
    >>> al.unregister("u2")
    """
    if isinstance(method, Problem):
        _add_problem(method if name is None else attrs.evolve(method, name=name), replace)
    elif callable(method) and not isinstance(method, type | Method):
        registry.add(from_function(method, name=name), replace=replace)
    else:
        if name is not None:
            validate(method)
        registry.add(method if name is None else renamed(method, name), replace=replace)  # type: ignore[arg-type, type-var]


def _add_problem(problem: Problem, replace: bool) -> None:
    known = registry.registry()
    installed = (
        x for _, x in known.contributions("antilimit_problems") if getattr(x, "core", False)
    )
    if not replace and problem.name in {*known.problems, *(x.name for x in installed)}:
        raise PluginError(
            f"the problem name {problem.name!r} is taken; "
            "choose another, or register with replace=True"
        )
    known.problems[problem.name] = problem


def sweep(method: str | Method, /, **options: Iterable[Any]) -> list[Method]:
    """One method under several settings, to compare them.

    method: a name or a method object.
    options: for each option, the list of its values.

    Returns a list of methods, one for each combination of values.

    >>> import antilimit as al
    >>> [method.beta for method in al.sweep("levin-u", beta=[1, 2])]
    [Fraction(1, 1), Fraction(2, 1)]
    """
    for name, values in options.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputTypeError(f"a sweep needs a list of values, as in {name}=[{quoted(values)}]")
    lists = [as_list(values, name) for name, values in options.items()]
    chosen = (dict(zip(options, values, strict=True)) for values in itertools.product(*lists))
    return [registry.get(method, **values) for values in chosen]


def _is_another_module(name: str, file: str) -> bool:
    found = importlib.util.find_spec(name)
    return found is not None and Path(found.origin or "").resolve() != Path(file).resolve()


def load_plugin(file: str) -> None:
    """Run a Python file, and take what it registers or what its hooks return."""
    import cloudpickle

    name = Path(file).stem.replace(".", "_") or "plugin"
    while name in sys.modules or _is_another_module(name, file):
        name += "_"
    spec = importlib.util.spec_from_file_location(name, file)
    if not (spec and spec.loader and Path(file).is_file()):
        raise InputError(f"the plugin {quoted(file)} is not a Python file that exists")
    known, module = registry.registry(), importlib.util.module_from_spec(spec)
    before = dict(known.methods), dict(known.problems)
    # As under Python, the module can be looked up, and can import the files beside it. Their
    # folder comes last, so that they hide no module that antilimit imports later.
    sys.modules[name] = module
    sys.path.append(str(Path(file).resolve().parent))
    cloudpickle.register_pickle_by_value(module)  # workers get its code, and do not run the file
    try:
        spec.loader.exec_module(module)
        has_hooks = any(hasattr(x, "antilimit_impl") for x in vars(module).values() if callable(x))
        if has_hooks:
            known.adopt(module, f"{Path(file).name} (--plugin)")
        elif before == (known.methods, known.problems):
            raise PluginError("it adds nothing; call al.register in it, or use @al.hookimpl")
    except Exception as error:
        cause = error if isinstance(error, AntilimitError) else f"{type(error).__name__}: {error}"
        raise PluginError(f"the plugin {quoted(file)} failed: {cause}") from error
