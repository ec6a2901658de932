"""Genomes evolved along a known tree."""
