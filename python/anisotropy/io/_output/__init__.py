"""Results, and the folders that they are written to."""
