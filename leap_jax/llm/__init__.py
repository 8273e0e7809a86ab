"""Selection, deduction and judging by a chat model behind an OpenAI-compatible endpoint."""
