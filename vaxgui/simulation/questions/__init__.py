"""The questions about a coverage target, each answered by planning changed scenarios."""
