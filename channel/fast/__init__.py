"""The fast medium. It gives exactly what `literal.py` gives, in less time."""
