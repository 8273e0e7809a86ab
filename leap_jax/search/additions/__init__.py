"""What we add to the paper's search. `beam.py` wires in those that the options ask for."""
