"""Finding the smallest network on which a protocol fails."""
