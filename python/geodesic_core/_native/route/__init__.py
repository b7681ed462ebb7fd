"""Linear referencing."""
