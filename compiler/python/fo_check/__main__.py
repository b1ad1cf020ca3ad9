"""`python -m fo_check` is `foc`."""

from ._command import main

main()
