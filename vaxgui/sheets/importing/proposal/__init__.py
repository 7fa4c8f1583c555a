"""Proposes a mapping from what headings and labels say. Only this stage knows what words mean."""
