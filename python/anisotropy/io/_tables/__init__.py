"""Tables, from their cells to the quantities that each command needs."""
