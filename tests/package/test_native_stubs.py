"""The stub of each compiled module declares what the module has, with the same parameters.

Compiled functions and methods carry their signatures. Constructors and other special methods do
not, so theirs are read from the Cython source.
"""

import ast
import importlib
import inspect
import re

import pytest

from tests.helpers.support import ROOT

STUBS = sorted((ROOT / "python").glob("geodesic_core/_native/**/*.pyi"))


def _outline(function):
    """Return the signature of `function` as text, with no types and with ``...`` for defaults."""
    parameters = [
        each.replace(default=each.empty if each.default is each.empty else ...)
        for each in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def _from_text(parameters):
    return _outline(eval(f"lambda {parameters}: None"))


def _in_stub(node):
    """Return the outline of the function that the syntax `node` declares."""
    for each in ast.walk(node.args):
        if isinstance(each, ast.arg):
            each.annotation = None
    return _from_text(ast.unparse(node.args))


def _source_of(module_name):
    return (ROOT / "src" / module_name.replace(".", "/")).with_suffix(".pyx").read_text("utf-8")


def _in_source(cls, methods):
    """Return the outline of the first of `methods` that `cls` or a base has in Cython, or None."""
    for base in cls.__mro__[:-1]:
        body = re.search(
            rf"(?ms)^cdef class {base.__name__}\b.*?(?=^\S|\Z)", _source_of(base.__module__)
        )
        for method in methods:
            if found := re.search(rf"(?s)def {method}\((.*?)\):", body[0]):
                # Each parameter is "type name not None=default", and only its name is required.
                text = re.sub(r"\[.*?\]| (not|or) None", "", found[1])
                parts = (part.partition("=") for part in text.split(",") if part.strip())
                return _from_text(", ".join(a.split()[-1] + "=0" * len(b) for a, b, _ in parts))
    return None


def _differences(nodes, owner):
    """Yield how the declarations `nodes` differ from the compiled module or class `owner`."""
    for node in nodes:
        if not isinstance(node, (ast.AnnAssign, ast.ClassDef, ast.FunctionDef)):
            continue
        name = node.target.id if isinstance(node, ast.AnnAssign) else node.name
        if not hasattr(owner, name):
            yield f"{owner.__name__} has no {name}"
        elif isinstance(node, ast.ClassDef):
            cls = getattr(owner, name)
            bases = {base.id for base in node.bases if isinstance(base, ast.Name)}
            if not bases <= {base.__name__ for base in cls.__mro__}:
                yield f"{name} does not derive from {bases}"
            yield from _differences(node.body, cls)
        elif isinstance(node, ast.FunctionDef):
            stated, member = _in_stub(node), getattr(owner, name)
            if name in ("__init__", "__new__"):
                stated = stated.replace("(cls", "(self")
                real = _in_source(owner, ["__init__", "__cinit__"])
            elif name.startswith("__"):
                real = _in_source(owner, [name])
            else:
                real = "(self)" if inspect.isdatadescriptor(member) else _outline(member)
            if stated != real:
                yield f"{owner.__name__}.{name} takes {real}, but its stub says {stated}"


def _module_of(stub):
    return importlib.import_module(
        ".".join(stub.relative_to(ROOT / "python").with_suffix("").parts)
    )


@pytest.mark.parametrize("stub", STUBS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_stub_agrees_with_its_module(stub):
    assert [*_differences(ast.parse(stub.read_text("utf-8")).body, _module_of(stub))] == []


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("def check(self, start: int, stop: int)", "def check(self, stop: int, start: int)"),
        ("out: Any = None, /", "out: Any, /"),
        ("out: Any = None, /", "out: Any = None"),
        ("legs: bool", "legs: bool, more: int"),
        ("def absent(", "def missing("),
        ("class Batch:", "class Batch(Kernel):"),
    ],
)
def test_a_wrong_stub_is_noticed(right, wrong):
    stub = ROOT / "python/geodesic_core/_native/runtime/batch.pyi"
    text = stub.read_text("utf-8").replace(right, wrong)
    assert len([*_differences(ast.parse(text).body, _module_of(stub))]) == 1
