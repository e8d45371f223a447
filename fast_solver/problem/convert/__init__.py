"""The one inner form of a case, and how triples, arrays, frames, matrices and graphs become it.

Every way in ends in ``form.Columns``, by one of two sets of rules: ``arrays.from_distinct`` refuses
self pairs and repeats, and ``listing.from_listing`` takes them as real data has them.
"""
