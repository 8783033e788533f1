"""The clients of the three data services, and their one piece of retry code."""
