"""Distances to trees."""
