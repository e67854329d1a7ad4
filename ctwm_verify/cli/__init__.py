"""The `ctwm-verify` command. Each subcommand is a thin module with `configure` and `run`."""
