"""What everything rests on: array types, argument checks and failures."""
