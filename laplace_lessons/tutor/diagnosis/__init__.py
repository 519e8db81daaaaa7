"""Put a formula into the equation and each condition. docs/checking.md gives the method."""
