"""How a ship spent each day: at sea, idle or unknown, with her fuel and her water."""
