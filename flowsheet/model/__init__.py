"""What a plant is: streams, units, their wiring, and changes to them."""
