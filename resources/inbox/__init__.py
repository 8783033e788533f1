"""The files that users put in a home: their arrival, and reading each once."""
