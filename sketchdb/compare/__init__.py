"""DuckDB to similarities: runs the estimators in sql/, tile by tile."""
