"""XES event logs. A trace is a sequence, and an attribute of each event is its item."""
