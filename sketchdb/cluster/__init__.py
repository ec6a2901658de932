"""The per-file and per-tile work on a Dask cluster. Parquet shards carry the sketches."""
