"""One module for each `hullwise` command, and what only the commands use."""
