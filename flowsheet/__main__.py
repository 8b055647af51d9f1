"""`python -m flowsheet`."""

from flowsheet.cli.main import main

main()
