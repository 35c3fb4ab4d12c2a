"""The command line: parse, call a verb, show the result."""
