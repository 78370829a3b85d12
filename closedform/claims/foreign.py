"""Finds functions in the user's files and modules. That runs their code, so it happens only in a worker."""

import hashlib
import importlib
import importlib.util
import inspect
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, reduce
from pathlib import Path
from types import ModuleType
from typing import Any

from closedform.claims import pickling
from closedform.claims.functions import function_claim
from closedform.claims.model import Claim, Loaded
from closedform.claims.request import Request
from closedform.errors import UsageError, unknown
from closedform.plugins.kinds import IDENTITY, declaration_of
from closedform.plugins.signature import WHOLE, looks_like_formula
from closedform.workers import userfiles
from closedform.workers.inside import deadline, describe

IMPORT_SECONDS = 20


@dataclass(frozen=True)
class Foreign:
    """A function in a file, in a module, or pickled."""

    search: tuple[str, ...]
    path: str = ""
    module: str = ""
    pickled: bytes = b""
    attribute: str = ""
    sources: tuple[tuple[str, str], ...] = field(default=(), compare=False)
    """The user's files that it needs, with their digests."""

    @staticmethod
    def in_file(path: str, attribute: str = "") -> "Foreign":
        file = Path(os.path.abspath(path))
        root, names = file.parent, [file.stem]
        while (root / "__init__.py").is_file() and root.name.isidentifier():
            root, names = root.parent, [root.name, *names]
        module = ".".join(names) if len(names) > 1 and file.stem.isidentifier() else ""
        search = dict.fromkeys([str(root), str(file.parent), *userfiles.search_path()])
        return Foreign(tuple(search), str(file), module, attribute=attribute)

    @staticmethod
    def of_callable(function: Callable[..., Any]) -> "Foreign":
        return Foreign(userfiles.search_path(), pickled=pickling.pack(function))

    @property
    def realm(self) -> str:
        return self.path or self.module or hashlib.sha256(self.pickled).hexdigest()

    def load(self) -> Callable[..., Any]:
        root = _root(replace(self, attribute=""))
        return reduce(getattr, filter(None, self.attribute.split(".")), root)  # type: ignore[no-any-return]


@cache
def _root(home: Foreign) -> Any:
    sys.path[:0] = map(userfiles.here, home.search)
    if home.pickled:
        return pickling.unpack(home.pickled)
    if home.module:
        return importlib.import_module(home.module)
    # Under a name of its own, so that a file called numpy.py can still be a formula.
    name, path = "closedform_target", userfiles.here(home.path)
    spec = importlib.util.spec_from_file_location(name, path, loader=userfiles.UncachedLoader(name, path))
    assert spec and spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def foreign_claims(home: Foreign, target: str, request: Request, timeout: float) -> Loaded:
    """`target` is the file or module as the user wrote it."""
    try:
        with deadline(max(timeout, IMPORT_SECONDS)):
            root = _root(replace(home, attribute=""))
    except BaseException as error:
        advice = f"; {pickling.ADVICE}" if home.pickled else ""
        raise UsageError(f"cannot load {target or 'the function'}: {describe(error)}{advice}") from None
    home = replace(home, sources=userfiles.needed(getattr(root, "__file__", None), home.search))
    if home.pickled:
        name = getattr(getattr(root, "func", root), "__name__", "function")
        return Loaded([_claim(name, root, home, request, target)])
    if not home.attribute:
        return _discover(root, home, target, request)
    try:
        function = home.load()
    except AttributeError:
        raise unknown(f"function in {target}:", home.attribute, _functions(root, anywhere=True)) from None
    if not callable(function):
        raise UsageError(f"{target}:{home.attribute} is not a function")
    return Loaded([_claim(home.attribute, function, home, request, f"{target}:{home.attribute}")])


def _claim(name: str, function: Callable[..., Any], home: Foreign, request: Request, target: str) -> Claim:
    declaration = declaration_of(function)
    claim = function_claim(declaration.name or name if declaration else name, function, home, request, target)
    return replace(claim, location=target)


def _functions(module: ModuleType, *, anywhere: bool = False) -> dict[str, Callable[..., Any]]:
    return {
        name: item
        for name, item in vars(module).items()
        if callable(item)
        and not isinstance(item, type)
        and (declaration_of(item) or not name.startswith("_"))
        and (anywhere or getattr(item, "__module__", None) == module.__name__)
    }


def _discover(module: ModuleType, home: Foreign, target: str, request: Request) -> Loaded:
    """Decorated functions, and plain ones with a formula's parameters that are not another's helper."""
    functions = _functions(module)
    loaded, subject = Loaded(), request.subject()
    for name, function in functions.items():
        if subject.kind == IDENTITY and subject.expression:
            fits = set(subject.expression.variables) <= set(inspect.signature(function).parameters)
        else:
            fits = looks_like_formula(function, [*request.kwargs, *subject.parameters, "matrix"])
        try:
            if declaration_of(function) or fits or len(functions) == 1:
                claim = _claim(name, function, replace(home, attribute=name), request, f"{target}:{name}")
                others = [other for other in functions.values() if other is not function]
                is_helper = claim.shape == WHOLE and any(name in _names_used(other) for other in others)
                if declaration_of(function) or not is_helper:
                    loaded.claims.append(claim)
                    continue
        except UsageError as error:
            loaded.refused.append(f"{target}: {error}")
        else:
            loaded.not_checked.append(
                f"{target}:{name} was taken for a helper; name it as a target to check it"
            )
    return loaded


def _names_used(function: Callable[..., Any]) -> set[str]:
    pending, names = [getattr(inspect.unwrap(function), "__code__", None)], set[str]()
    while pending:
        if inspect.iscode(code := pending.pop()):
            names.update(code.co_names)
            pending += code.co_consts
    return names
