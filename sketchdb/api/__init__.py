"""The Python API. Each method checks its options and hands the work to one part of the library."""
