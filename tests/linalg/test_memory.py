import pytest

from solvia_py.diagnostics import InputError
from solvia_py.linalg import memory


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """Writes the files of a machine that has 8,192,000 bytes free."""

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    monkeypatch.setattr(memory, "PROC", tmp_path)
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    monkeypatch.delenv("FEA_MEMORY", raising=False)
    write({"meminfo": "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n"})
    return write


def test_ranks_share_what_the_machine_has(kernel):
    assert (memory.available(), memory.available(2)) == (8_192_000, 4_096_000)


def test_the_limit_of_an_outer_group_holds_and_its_cache_is_free(kernel):
    kernel({"self/cgroup": "0::/queue/job\n", "queue/job/memory.max": "max\n"})
    kernel({"queue/memory.max": "5000\n", "queue/memory.current": "3000\n"})
    kernel({"queue/memory.stat": "anon 2300\nactive_file 200\ninactive_file 500\n"})
    assert memory.available() == 2700


def test_a_container_sees_its_older_kind_of_group_at_the_root(kernel):
    kernel({"self/cgroup": "5:cpu:/a\n4:memory:/docker/a\n"})
    kernel({"memory/memory.limit_in_bytes": "5000", "memory/memory.usage_in_bytes": "1000"})
    assert memory.available() == 4000


def test_ulimit_holds(kernel, monkeypatch):
    resource = pytest.importorskip("resource")
    limits = {resource.RLIMIT_DATA: 3_000_000, resource.RLIMIT_AS: resource.RLIM_INFINITY}
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (limits[kind],) * 2)
    kernel({"self/status": "Name:\tfea\nVmData:\t1000 kB\nVmSize:\t2000 kB\n"})
    assert memory.available() == 1_976_000
    monkeypatch.setenv("FEA_THREADS", "1")
    limits[resource.RLIMIT_AS] = 3_000_000 + 3 * memory.THREAD_ADDRESSES
    assert memory.available() == 952_000


@pytest.mark.parametrize("text", ["8G", "0", "-1", "nan"])
def test_a_stated_memory_must_be_a_positive_number(monkeypatch, text):
    monkeypatch.setenv("FEA_MEMORY", text)
    with pytest.raises(InputError, match="number of GB"):
        memory.available()
