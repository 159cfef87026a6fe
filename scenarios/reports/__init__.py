"""Pictures of a stored run: one interactive page, and figures for papers."""
