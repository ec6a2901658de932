"""Files against a database: what they are closest to, and what is in them."""
