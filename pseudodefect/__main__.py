"""`python -m pseudodefect` is the `pseudodefect` command."""

from pseudodefect.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
