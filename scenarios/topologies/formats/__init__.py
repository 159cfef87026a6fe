"""A reader for each file format. Each takes clean text and fills a `Draft`."""
