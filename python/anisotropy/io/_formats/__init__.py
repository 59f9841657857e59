"""One file for each format. None knows a method."""
