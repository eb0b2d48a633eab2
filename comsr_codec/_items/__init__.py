"""Items and labels, between the text that a file has and the values that a program sees.

`charset` gives the characters, and `spelling` turns those into an int, str or bytes. `values` checks
what a program hands in. `json_items` holds many items in one array, for the kernels.
"""
