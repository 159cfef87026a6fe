"""What several parts of `scenarios` share. Nothing here is public."""
