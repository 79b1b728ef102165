"""From a scheme's formula to its steps: symbols, a program, and two ways to run that."""
