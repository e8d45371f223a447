"""A stated model, made ready for the search: small whole costs, and rows with rounder numbers.

All of it is a hint. The checker holds each part to the stated model, in ``proof/verdict.py``.
"""
