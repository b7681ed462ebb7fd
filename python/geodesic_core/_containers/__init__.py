"""One adapter for each library whose columns and arrays are in memory."""
