"""Writing and reading run folders. docs/inspecting.md has the format."""
