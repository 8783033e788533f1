"""The verified yearly fuel of ships that call at EU ports, as EMSA publishes it (THETIS-MRV)."""
