"""Translates the Cython modules to C. CMake runs it, in the folder where the C files are to go.

One process does them all, because starting Cython takes longer than most files do. A C file that is
newer than all that it was made from is left alone, so that an editable build stays incremental.
"""

import sys
from pathlib import Path

from Cython.Build.Dependencies import DependencyTree
from Cython.Compiler import CmdLine, Main

SOURCES = Path(__file__).resolve().parent
TOOLS = Path(Main.__file__), SOURCES.parent / "CMakeLists.txt"  # a change to these redoes all


def translate(arguments: list[str]) -> int:
    """Takes the options of the ``cython`` command. Returns the number of errors."""
    errors = 0
    # As arguments, their paths could pass the length that Windows allows a command.
    found = sorted(map(str, SOURCES.rglob("*.pyx")))
    options, modules = CmdLine.parse_command_line(arguments + found)
    imports = DependencyTree(Main.Context.from_options(options), quiet=True)
    for module in modules:
        dotted = ".".join(Path(module).resolve().relative_to(SOURCES).with_suffix("").parts)
        target = Path(f"{dotted}.c").resolve()
        inputs = [*map(Path, imports.all_dependencies(module)), *TOOLS]
        if target.exists() and target.stat().st_mtime > max(p.stat().st_mtime for p in inputs):
            continue
        options.output_file = str(target)
        if failed := Main.compile_single(module, options, dotted).num_errors:
            target.unlink(missing_ok=True)
            errors += failed
    return errors


if __name__ == "__main__":
    sys.exit(translate(sys.argv[1:]) > 0)
