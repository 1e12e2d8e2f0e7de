"""Each certificate breaks one rule."""

import dask.dataframe
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import densest
from claims import proven

pytestmark = pytest.mark.usefixtures("claimant")

PATH = [(0, 1), (1, 2)]


@pytest.fixture(scope="module")
def partitions():
    """Reads pairs onto a cluster within this process."""
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://", **loopback) as cluster,
        Client(cluster),
    ):
        yield lambda pairs: dask.dataframe.from_pandas(pd.DataFrame(pairs, columns=["source", "target"], dtype=int), 1)


def test_a_tie_goes_to_both_ends(partitions):
    assert proven(partitions(PATH), "partition-loads", {"layers": [0, 0, 0]}) == 2


@pytest.mark.parametrize(("pairs", "layers"), [(PATH, None), (PATH, [0, 0]), (PATH, [0, 0, 0, 0]), ([], [])])
def test_each_vertex_needs_a_layer(partitions, pairs, layers):
    with pytest.raises(densest.VerificationError, match="one layer per vertex"):
        proven(partitions(pairs), "partition-loads", {"layers": layers})


def test_it_proves_nothing_of_a_graph_in_memory():
    with pytest.raises(densest.VerificationError, match="needs partitions"):
        proven(PATH, "partition-loads", {"layers": [0, 0, 0]})
