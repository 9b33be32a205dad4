"""Other people's file layouts, one module each."""
