"""Measuring filters: responses, scores, identification and export."""
