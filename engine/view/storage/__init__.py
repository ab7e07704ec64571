"""What outlasts the window: saved frames, with their views and files, and the set-up."""
