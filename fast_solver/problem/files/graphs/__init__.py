"""Graph files. Each reader lists nodes and edges, and ``rules`` makes a case of them.

networkx's readers are not used: they refuse a file over an attribute that we never look at, drop
some edges and defaults without a word, and name no lines.
"""
