"""Plots with date axes, a hover read-out, and copying as a picture."""
