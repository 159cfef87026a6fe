"""From options to a checked result."""
