"""Sketches to DuckDB: the file, its format version and its transactions."""
