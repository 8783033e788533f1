"""Half the 90 % range of a ship's fuel, as a share of it. `benchmarks/fuel_accuracy.py` checks them."""

# Main engines, for a clean hull from particulars alone: the spread between ships in the EU's reports.
MODELLED = 0.4
# With a sea trial. Not measured: taken to be midway between the model alone and measured fuel of the same time.
SEA_TRIAL = 0.25
# Scaled to measured fuel of the same time. Not measured: what remains is its split between consumers, and gaps.
CALIBRATED = 0.1
# Scaled to measured fuel of another time: the spread from one report or half year of a log to another.
CARRIED_OVER = 0.25
# From logged power and an assumed specific consumption, which one real log exceeds by about a tenth.
FROM_POWER = 0.15
# Electric and boiler loads that are the averages of a class: the spread of ferries' fuel at berth.
HOTEL = 0.8
