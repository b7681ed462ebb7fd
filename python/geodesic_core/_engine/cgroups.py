"""The limits that Linux's control groups, of either version, put on this process."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress


def _read(path: str) -> str:
    with suppress(OSError), open(path) as file:
        return file.read().strip()
    return ""


def _folders(controller: str, root: str) -> Iterator[str]:
    """Of this process's group and all above it. Version 2 has the controller with no name."""
    group = "/"  # a container may see only its own, as the top
    for line in _read(f"{root}/proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if controller in controllers.split(","):
            group = path
    steps = group.rstrip("/").split("/")
    for depth in range(len(steps)):
        yield "/".join([f"{root}/sys/fs/cgroup/{controller}", *steps[1 : depth + 1]])


def memory_limits(root: str = "") -> Iterator[int]:
    """In bytes."""
    for controller, name in ("", "memory.max"), ("memory", "memory.limit_in_bytes"):
        for folder in _folders(controller, root):
            if (limit := _read(f"{folder}/{name}")).isdecimal():
                yield int(limit)


def cpu_quotas(root: str = "") -> Iterator[float]:
    """In cores: the processor time allowed in each period, over its length."""
    pairs = [_read(f"{folder}/cpu.max").split() for folder in _folders("", root)]
    for folder in _folders("cpu", root):
        pairs.append([_read(f"{folder}/cpu.cfs_{name}_us") for name in ("quota", "period")])
    for pair in pairs:
        if len(pair) == 2 and all(map(str.isdecimal, pair)):  # no quota is "max" or -1
            yield int(pair[0]) / int(pair[1])
