"""Many runs from one study, on local processes or a Dask cluster."""
