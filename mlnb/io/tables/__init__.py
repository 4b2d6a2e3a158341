"""Tables: decoding them, their dialects, and what their columns mean."""
