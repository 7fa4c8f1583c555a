"""What the planner says: validated, immutable values, and the .vaxplan file."""
