"""Imports run one way, along the pipeline."""

import ast
from graphlib import TopologicalSorter

from helpers import ROOT

ORDER = """_errors _numbers _lazy _kernels _limits _arrays _tasks _files _items _comsr _layout _coding
    _container _reading _search _writing _dictionary _library _archive arrow dask __init__ _cli"""


def imported(path, package):
    """Yield the top-level modules of the package that a file imports."""
    depth = len(path.relative_to(package).parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level == depth:
            names = [node.module.partition(".")[0]] if node.module else [alias.name for alias in node.names]
            yield from (name.replace("__version__", "__init__") for name in names)


def modules_imported(path):
    """Yield the files that one imports, also within functions or for type checking alone."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            candidates = [base, *(base / alias.name for alias in node.names)]
            yield from (file for name in candidates if (file := name.with_suffix(".py")).exists())


def test_no_modules_import_each_other_in_a_circle():
    imports = {path: set(modules_imported(path)) for path in (ROOT / "comsr_codec").rglob("*.py")}
    order = [path.name for path in TopologicalSorter(imports).static_order()]
    assert order.index("streams.py") < order.index("codings.py") < order.index("levels.py")


def test_a_stage_imports_only_those_before_it():
    package, order = ROOT / "comsr_codec", ORDER.split()
    edges = {
        (path.relative_to(package).parts[0].removesuffix(".py"), name)
        for path in package.rglob("*.py")
        for name in imported(path, package)
    }
    assert ("_coding", "_layout") in edges
    assert [(stage, name) for stage, name in edges if order.index(name) >= order.index(stage)] == []
