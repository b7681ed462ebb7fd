"""The curves from which buffers are made."""
