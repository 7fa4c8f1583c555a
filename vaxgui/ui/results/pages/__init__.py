"""The pages of each results tab."""
