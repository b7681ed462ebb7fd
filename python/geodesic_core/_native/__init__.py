"""The compiled core: numbers in, numbers and a status out. Built from src/geodesic_core."""
