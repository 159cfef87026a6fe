"""Pure functions on immutable values. Nothing here touches the radio."""
