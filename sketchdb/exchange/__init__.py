"""Sketches to and from other tools' files, and Parquet."""
