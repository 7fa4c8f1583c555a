"""From a solver's answer to whole people."""
