"""Graphs from files, from seeded families and from topohub."""
