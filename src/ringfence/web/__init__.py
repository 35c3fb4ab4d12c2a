"""The web page of `ringfence serve`. It calls the verbs in `api` and holds no model logic."""
