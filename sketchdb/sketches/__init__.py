"""Bases to sketches: the methods, the hash kernel and the threads that run it."""
