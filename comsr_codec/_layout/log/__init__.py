"""Logs as programs write them. Each line is an event, whose item is the template of its message.

`recognise` tells a log from other text, by `samples` of its rows, and `documents` finds the records of a
JSON document. The `dialect` then reads each block in stages. `fields` finds its entries, with their times,
severities and messages, `cases` the ids that tie them together, and `templates` the fixed words of the
messages. A new format is a change to the stage that misreads it. What was learned is `saved` for appends.

Reading a stored log runs `fields` again, and `clock` puts its times in UTC.
"""
