"""`python -m laplace_lessons` is the `laplace-lessons` command."""

from laplace_lessons.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
