"""A report's figures, from sums of postings. Needs no Django, so that an audit pack can be checked anywhere.

Format 1 is released: a change to what these modules give needs a new format, and this one must still verify.
"""
