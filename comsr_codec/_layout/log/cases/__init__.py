"""Cases. `finding` chooses among the `proposals` for a log's id, `labels` gives each row its own, and `uses`
tells apart the strangers who had one id in turn."""
