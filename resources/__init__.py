"""What the assets reach outside themselves: the home, its store and warehouse, downloads and the cluster."""
