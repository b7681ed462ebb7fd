"""The limits that Linux's control groups, of either version, put on this process.

``root`` stands for the top of the file system, so that a test can supply its own.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import suppress

_VERSION_2 = ""  # Version 2 lists its one hierarchy as a controller with no name.


def _read(path: str) -> str:
    encoding = sys.getfilesystemencoding()  # these files hold paths
    with suppress(OSError), open(path, encoding=encoding, errors="surrogateescape") as file:
        return file.read().strip()
    return ""


def _own_group(controller: str, root: str) -> str:
    for line in _read(f"{root}/proc/self/cgroup").split("\n"):
        fields = line.split(":", 2)
        if len(fields) == 3 and controller in fields[1].split(","):
            return fields[2]
    return "/"


def _mounts(controller: str, root: str) -> Iterator[tuple[str, str]]:
    """Yield the top group and the folder of each mount of `controller`."""
    for line in _read(f"{root}/proc/self/mountinfo").split("\n"):
        place, _, system = (part.split(" ") for part in line.partition(" - "))
        if controller == _VERSION_2:
            is_wanted = system[0] == "cgroup2"
        else:
            is_wanted = system[0] == "cgroup" and controller in system[-1].split(",")
        if is_wanted:
            top, folder = (path.replace(r"\040", " ").replace(r"\134", "\\") for path in place[3:5])
            yield top, folder


def _folders(controller: str, root: str) -> Iterator[str]:
    """Yield the folders, for `controller`, of this process's group and of the groups above it.

    A container sees no group above its own.
    """
    group = _own_group(controller, root).rstrip("/").split("/")
    for top, folder in _mounts(controller, root):
        above = top.rstrip("/").split("/")
        steps = group[len(above) :]
        if group[: len(above)] != above or ".." in steps:
            continue  # this mount shows only the groups of others
        for depth in range(len(steps) + 1):
            yield "/".join([root + folder, *steps[:depth]])


def _is_limit(text: str) -> bool:
    """Return whether `text` states a limit. With no limit, a file has "max" or -1, or is absent."""
    return text.isdecimal() and int(text) > 0


def memory_limits(root: str = "") -> Iterator[int]:
    """Yield each limit on the memory of this process, in bytes."""
    for controller, name in (_VERSION_2, "memory.max"), ("memory", "memory.limit_in_bytes"):
        for folder in _folders(controller, root):
            if _is_limit(limit := _read(f"{folder}/{name}")):
                yield int(limit)
    # Version 1 also states the least limit of all the groups above, even those out of sight.
    for folder in _folders("memory", root):
        for line in _read(f"{folder}/memory.stat").split("\n"):
            if _is_limit(limit := line.removeprefix("hierarchical_memory_limit ")):
                yield int(limit)


def cpu_quotas(root: str = "") -> Iterator[float]:
    """Yield each CPU quota, in cores: the processor time allowed in a period, over its length."""
    pairs = [_read(f"{folder}/cpu.max").split() for folder in _folders(_VERSION_2, root)]
    for folder in _folders("cpu", root):
        pairs.append([_read(f"{folder}/cpu.cfs_{name}_us") for name in ("quota", "period")])
    for pair in pairs:
        if len(pair) == 2 and all(map(_is_limit, pair)):
            yield int(pair[0]) / int(pair[1])
