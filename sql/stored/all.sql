-- Creates the views and macros that sketchdb itself does not read.

{{mixing}}
{{murmur}}
{{stored/hashing}}
{{stored/registers}}
{{stored/estimates}}
{{stored/pairs}}
{{stored/sets}}
{{stored/graph}}
