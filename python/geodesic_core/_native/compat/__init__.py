"""What the drop-ins need."""
