"""Tests. `twins` holds the slow, obvious versions that the product is held equal to."""
