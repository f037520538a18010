"""The colours that the card shares with the plots. Each reads on a light page and on a dark one."""

HEALTHY, PATIENTS = "#078571", "#F477A7"  # teal and pink
ACCENT = "#E69F00"
"""Amber: whatever the reader has picked or can drag, and on the card the walk itself."""
