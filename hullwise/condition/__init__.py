"""The hull's loss against a clean one, past and forecast, with its uncertainty."""
