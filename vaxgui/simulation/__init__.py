"""Plan and futures in, outcomes out: simulation follows doses and people, not the cost formulas."""
