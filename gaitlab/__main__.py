"""`python -m gaitlab`, for where the `gaitlab` command is not on the PATH."""

from gaitlab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
