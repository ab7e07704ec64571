"""Scores, identification, responses, and what the inspector shows."""
