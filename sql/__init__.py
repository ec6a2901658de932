"""The schema, views, macros and estimators. `sketchdb.statements` loads them."""
