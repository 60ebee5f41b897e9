"""Starting states that agree with a set of counts."""
