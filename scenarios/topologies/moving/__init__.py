"""Networks that change. A file or a family gives positions over time, or contacts."""
