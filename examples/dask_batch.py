"""Renders a folder on a Dask cluster: `python dask_batch.py SONGS OUT`. It needs `dask[distributed]`."""

import sys

from dask.distributed import Client

import emu

if __name__ == "__main__":
    with Client(threads_per_worker=1, dashboard_address=None) as client:  # or Client("scheduler:8786")
        for result in emu.render_many(sys.argv[1], sys.argv[2], client.get_executor(), format="flac"):
            print(result.error or f"{result.output}: {result.seconds:.0f} s")
