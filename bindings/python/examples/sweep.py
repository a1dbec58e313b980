"""One model at many prices, on a Dask cluster. Needs the package `distributed`."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
from distributed import Client, LocalCluster

import nadir

# Two processes on this machine. They listen on loopback only, and there is no dashboard.
LOCAL_CLUSTER: dict[str, Any] = {
    "n_workers": 2,
    "threads_per_worker": 1,
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
}


def sweep(client: Any, prices: Sequence[float]) -> list[float]:
    """How much of the first of two goods a budget of 10 buys, at each of its prices."""
    model = nadir.Model()
    goods = model.variables(2, lower=0, start=1)
    price = model.parameter(1)
    model.maximize(np.log(goods).sum())
    model.subject_to(price * goods[0] + goods[1] <= 10)

    # Each task gets its own copy of the model, and the results fit the original.
    def solve_at(value: float) -> nadir.Result:
        own_model = copy.deepcopy(model)
        own_model.set(price, value)
        return nadir.solve(own_model)

    results = client.gather(client.map(solve_at, prices))
    return [result.value(goods[0]) for result in results]


if __name__ == "__main__":
    with LocalCluster(**LOCAL_CLUSTER) as cluster, Client(cluster) as local_client:
        print(sweep(local_client, [1, 2, 4, 5]))
