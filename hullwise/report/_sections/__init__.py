"""The sections of a ship's page, one module each."""
