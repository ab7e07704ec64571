"""What keys, buttons and dialogs do to the state. `table.py` gives each action its name."""
