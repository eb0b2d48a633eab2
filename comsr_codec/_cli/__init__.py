"""The commands: comsr-pack and comsr-unpack in `transfer`, and the subcommands in `comsr`.

The modules here are what they share. Start-up is much of a command's time, so each imports only what
its flags need.
"""
