"""From a plant to its checked steady state."""
