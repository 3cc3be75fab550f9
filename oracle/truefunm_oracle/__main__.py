"""`python -m truefunm_oracle` is the `truefunm` command."""

from truefunm_oracle.cli import main

if __name__ == "__main__":
    main(prog_name="truefunm")
