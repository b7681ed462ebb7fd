"""The switch: `patches` puts the quick functions of the other modules into the peers.

A quick function has the parameters of the peer's own, and answers only where the two are known to
agree. For all else it returns NotImplemented or raises, before it has changed anything or warned,
and the peer's own function then runs.
"""
