"""Text, widgets and panels, all appended to a draw list. No GL."""
