"""Between a block's content and its stored bytes."""
