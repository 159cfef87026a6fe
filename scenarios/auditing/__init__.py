"""The locality audit: record what devices heard, then replay each alone in a clean process."""
