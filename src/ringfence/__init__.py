"""Plan a response to smallpox, mpox or Ebola."""
