"""Results to pictures: plots, and the HTML page."""
