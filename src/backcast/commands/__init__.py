"""The subcommands of `backcast`."""
