"""Plan and futures in, outcomes out."""
