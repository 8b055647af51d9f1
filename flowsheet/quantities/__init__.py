"""Numbers with units of measure, as people type and read them. Everything inside is SI."""
