"""A scenario compiled into arrays, and the schedule that is planned on them."""
