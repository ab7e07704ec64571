"""What is being looked at: camera, state, named actions and keys. No window, no GL."""
