"""`python -m ingest.cli` is the `vspmon` command."""

from ingest.cli.main import main

if __name__ == "__main__":
    main()
