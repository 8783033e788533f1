"""Ships' particulars, and power, fuel and CO2 hour by hour."""
