"""`python -m advisor` is `tss-advisor`."""

from advisor.cli.main import main

if __name__ == "__main__":
    main()
