"""The entry for `python -m symcub`, which runs the command line."""

from symcub.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
