import socket

import pytest


@pytest.fixture
def write(tmp_path):
    """Writes a file among the test's tables, and gives its path."""

    def written(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return written


@pytest.fixture(scope="session")
def local_cluster():
    """Starts a cluster on this machine, where that can reach nothing else."""
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        pytest.skip("Dask runs only in a network namespace with just loopback; see tests/run")
    from distributed import LocalCluster

    def start(workers, **options):
        return LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            processes=True,
            dashboard_address=None,
            **options,
        )

    return start
