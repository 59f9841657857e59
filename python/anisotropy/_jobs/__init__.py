"""Each command's work: read its files, call the methods, and write the tables and figures."""
