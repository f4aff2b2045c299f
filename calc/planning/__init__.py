"""Planning on top of the calculation: night modes, room for more turbines, acceptance measurements."""
