"""`python -m sketchdb_cli`."""

from .main import main

main()
