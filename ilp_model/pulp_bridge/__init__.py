"""All that reads, fills or copies PuLP's objects, or knows which version of PuLP this is."""
