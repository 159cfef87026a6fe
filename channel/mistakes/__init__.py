"""Finding a beginner's mistakes in a program. Nothing here changes a run."""
