"""What the commands print: rules and records (`listings`), sequences (`export`) and the report (`page`).

Users' text stays text: whatever could steer a terminal or a browser is escaped.
"""
