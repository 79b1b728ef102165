"""What is to be solved: settings, initial conditions, exact solutions and a wave's scales."""
