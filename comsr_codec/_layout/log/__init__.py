"""Logs as programs write them. Each line is an event, whose item is the template of its message."""
