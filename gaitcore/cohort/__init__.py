"""Analyse a folder of recordings on all cores, or on a Dask cluster, into one table."""
