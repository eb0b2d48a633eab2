"""Logs as programs write them. Each line is an event, whose item is the template of its message.

`recognise` tells a log from other text, by a few `samples` of its lines. One of the `dialects` then reads
each block in stages. `entries` says where an entry begins. `json_entries`, `severities` and
`case_finding` find its fields. `templates` tells the message's fixed words from its variables.
A new format is a change to the stage that misreads it.

`fields` reads the entries of a stored log, with their times and severities, and `clock` puts those in UTC.
"""
