"""The programs that bound the worst case, their solvers, and the proof of a plan's cost."""
