"""The routine of each operation."""
