"""Examples that teach the models. Inference imports none of this."""
