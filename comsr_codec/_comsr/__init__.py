"""The paper: mining sequential rules, covering sequences with them, and choosing a code set."""
