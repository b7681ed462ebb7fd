"""Translates the Cython modules to C. CMake runs it:

python translate.py FOLDER SHARED_MODULE

One process does them all, because starting Cython takes longer than most files do. Each C file in
the folder has beside it a digest of all that it was made from, and is left alone while that holds.
The times of files would not do: pip installs Cython anew for each build, and a copy may keep an old
time.
"""

import gc
import hashlib
import subprocess
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import Cython
from Cython.Build.Dependencies import DependencyTree
from Cython.Compiler import CmdLine, Main

SCRIPT = Path(__file__).resolve()
SOURCES = SCRIPT.parent
DIRECTIVES = (
    "language_level=3,boundscheck=False,wraparound=False,cdivision=True,cpow=True,"
    "initializedcheck=False,auto_pickle=False,freethreading_compatible=True"
)


def digest_of(inputs: Iterable[str]) -> str:
    """Return a hash of the contents of the ``inputs``, of this script and of Cython's version."""
    files = sorted(hashlib.sha256(p.read_bytes()).digest() for p in (SCRIPT, *map(Path, inputs)))
    return hashlib.sha256(b"".join([Cython.__version__.encode(), *files])).hexdigest()


def refresh(target: Path, inputs: Iterable[str], write: Callable[[Path], bool]) -> bool:
    """Call ``write`` unless ``target`` was made from these ``inputs``. Return False on an error."""
    record, digest = target.with_suffix(".digest"), digest_of(inputs)
    if target.exists() and record.exists() and record.read_text() == digest:
        return True
    record.unlink(missing_ok=True)
    if written := write(target):
        record.write_text(digest)
    return written


def write_shared(target: Path) -> bool:
    """Write the support code that all modules share. Cython names it after its file."""
    plain = target.with_name(".".join(target.name.split(".")[-2:]))
    command = [sys.executable, "-m", "cython", "-X", DIRECTIVES, "--generate-shared", plain.name]
    subprocess.run(command, cwd=target.parent, check=True)
    plain.replace(target)
    return True


def translate(folder: Path, shared: str) -> bool:
    """Bring every C file in ``folder`` up to date. Return whether there was no error."""
    found = sorted(map(str, SOURCES.rglob("*.pyx")))
    arguments = ["-I", str(SOURCES), "-X", DIRECTIVES, "--shared", shared, *found]
    options, modules = CmdLine.parse_command_line(arguments)
    imports = DependencyTree(Main.Context.from_options(options), quiet=True)

    def write_module(module: str, target: Path) -> bool:
        options.output_file = str(target)
        return not Main.compile_single(module, options, target.stem).num_errors

    folder.mkdir(parents=True, exist_ok=True)
    succeeded = refresh(folder / f"{shared}.c", (), write_shared)
    for module in modules:
        dotted = ".".join(Path(module).resolve().relative_to(SOURCES).with_suffix("").parts)
        inputs = imports.all_dependencies(module)
        succeeded &= refresh(folder / f"{dotted}.c", inputs, partial(write_module, module))
    return succeeded


if __name__ == "__main__":
    gc.set_threshold(1_000_000)  # At the default, collecting takes a fifth of the time.
    sys.exit(not translate(Path(sys.argv[1]).resolve(), sys.argv[2]))
