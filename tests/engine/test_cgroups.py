"""The limits of containers, read from made-up file systems."""

import pytest

from geodesic_core._engine.cgroups import cpu_quotas, memory_limits
from tests.helpers.support import run_python


def mount(controllers=None, top="/", folder=""):
    """A line of mountinfo. With no controllers, it is of version 2."""
    system = f"cgroup cgroup rw,{controllers}" if controllers else "cgroup2 cgroup2 rw,nsdelegate"
    return f"31 24 0:27 {top} /sys/fs/cgroup{folder} rw,nosuid shared:9 - {system}"


def file_system(root, entry, mounted, files):
    """Other controllers and other mounts are always there too."""
    mounts = ["22 1 8:1 / / rw - ext4 /dev/sda1 rw", mount("cpuset", folder="/cpuset"), mounted]
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    files["proc/self/cgroup"] = f"3:cpuset:/other\n{entry}\n"
    files["proc/self/mountinfo"] = "\n".join(mounts) + "\n"
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(text.encode("latin-1"))
    return str(root)


def version_1_quota(folder, quota, period=100_000):
    return {
        f"{folder}/cpu.cfs_quota_us": f"{quota}\n",
        f"{folder}/cpu.cfs_period_us": f"{period}\n",
    }


@pytest.mark.parametrize(
    ("entry", "mounted", "name"),
    [
        ("0::", mount(), "memory.max"),
        ("7:cpu,memory:", mount("cpu,memory"), "memory.limit_in_bytes"),
    ],
)
def test_the_memory_limits_of_nested_groups(tmp_path, entry, mounted, name):
    limits = {"slurm": "9000", "slurm/job_7": "2000\n", "slurm/job_7/step_0": "max\n"}
    files = {f"{group}/{name}": limit for group, limit in limits.items()}
    root = file_system(tmp_path, f"{entry}/slurm/job_7/step_0", mounted, files)
    assert sorted(memory_limits(root)) == [2000, 9000]


def test_the_memory_limit_of_a_group_that_is_out_of_sight(tmp_path):
    stat = "cache 4096\nhierarchical_memory_limit 3000\nhierarchical_memsw_limit 1000\n"
    mounted = mount("memory", top="/pod/app")
    root = file_system(tmp_path, "7:memory:/pod/app", mounted, {"memory.stat": stat})
    assert [*memory_limits(root)] == [3000]


@pytest.mark.parametrize(
    ("entry", "mounted", "files", "cores"),
    [
        pytest.param(
            "0::/pod/app",
            mount(),
            {"pod/cpu.max": "150000 100000\n", "pod/app/cpu.max": "max 100000\n"},
            [1.5],
            id="on the group above",
        ),
        pytest.param(
            "0::/not/visible", mount(), {"cpu.max": "150000 100000\n"}, [1.5], id="only the top"
        ),
        pytest.param(
            "0::/caf\xe9", mount(), {"cpu.max": "50000 100000\n"}, [0.5], id="a name not in UTF-8"
        ),
        pytest.param(
            "4:cpu,cpuacct:/app",
            mount("cpu,cpuacct", folder="/cpu,cpuacct"),
            version_1_quota("cpu,cpuacct", -1) | version_1_quota("cpu,cpuacct/app", 75_000, 50_000),
            [1.5],
            id="version 1",
        ),
        pytest.param(
            "4:cpu:/docker/a\\x2db c/service",
            mount("cpu", top=r"/docker/a\134x2db\040c", folder="/cpu"),
            version_1_quota("cpu", 400_000) | version_1_quota("cpu/service", 100_000),
            [4, 1],
            id="a group inside a container",
        ),
        pytest.param(
            "0::/mine", mount(top="/other"), {"cpu.max": "1 1\n"}, [], id="another's group"
        ),
        pytest.param(
            "0::/../beside", mount(), {"cpu.max": "1 1\n"}, [], id="outside its namespace"
        ),
    ],
)
def test_cpu_quotas(tmp_path, entry, mounted, files, cores):
    assert [*cpu_quotas(file_system(tmp_path, entry, mounted, files))] == cores


@pytest.mark.parametrize("text", ["", "max", "100000 0", "0 100000", "1 2 3"])
def test_a_file_that_makes_no_sense_sets_no_quota(tmp_path, text):
    assert not [*cpu_quotas(file_system(tmp_path, "\njunk\n0::/", mount(), {"cpu.max": text}))]


def test_a_system_without_control_groups_has_no_limits(tmp_path):
    assert not [*cpu_quotas(str(tmp_path)), *memory_limits(str(tmp_path))]


@pytest.mark.parametrize(("quotas", "threads"), [([], 64), ([8, 1.5], 2), ([0.1], 1)])
def test_all_cores_means_no_more_than_the_quota(quotas, threads):
    code = f"""
        import os
        from geodesic_core._engine import threads
        os.sched_getaffinity, os.process_cpu_count = lambda _: range(64), lambda: 64
        threads.cpu_quotas = lambda: {quotas}
        started = []
        def work(pieces):
            started.append(1)
            yield from pieces
        threads.in_pieces(work, 10**7, 1000, -1)
        print(len(started))
    """
    assert int(run_python(code).stdout) == threads
