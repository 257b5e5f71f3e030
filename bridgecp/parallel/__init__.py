"""Running many tasks at once, on local cores or a Dask cluster, with progress shown."""
