"""The pooled problem: its decisions, its named constraints and its costs."""
