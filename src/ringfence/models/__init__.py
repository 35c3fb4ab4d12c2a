"""The four models. They compute only: no files, no printing, and none imports another."""
