"""Questions put to an archive: which sequences have a rule or a label, and what it holds.

An answer decodes as little as it can. Heads, labels, alphabets and rule tables are stored apart from
the items, so they tell which blocks can be passed over. Only the decoded items decide what is found.
"""
