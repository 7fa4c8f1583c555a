"""How an adaptive plan is corrected as deliveries come: the rule, the guard, and the fit to the risk."""
