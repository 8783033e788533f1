"""Speed loss: ISO 19030, digital twins, trends and changes."""
