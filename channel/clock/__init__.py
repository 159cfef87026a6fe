"""What both media run on: the clock, and each device's task and accounts."""
