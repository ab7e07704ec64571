"""What keys, buttons and dialogs do to the state. `view/hotkeys.py` gives each action its name."""
