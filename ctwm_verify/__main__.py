"""`python -m ctwm_verify` is the `ctwm-verify` command."""

from ctwm_verify.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
