"""`python -m netbrace`."""

from netbrace.cli.app import main

main()
