"""Mappings for unknown headers, guessed for the user to paste. None is ever applied."""
