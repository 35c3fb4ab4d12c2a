"""The public verbs, one to a module. The command line and the web page call these."""
