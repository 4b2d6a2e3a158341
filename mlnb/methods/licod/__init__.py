"""mux-LICOD (Hmimida and Kanawati, 2015)."""
