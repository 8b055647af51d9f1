"""Components and property packages. Molar SI throughout, on the elements at 25 °C."""
