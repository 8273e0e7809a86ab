"""The search. It knows three batched interfaces and no model."""
