# The manual's links, its lists of names and its table of workspaces.
typed_tests += tests/manual/workspace.c
shell_tests += tests/manual/manual.sh
EXTRA_DIST += tests/manual/links.awk
