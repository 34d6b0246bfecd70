# Tests of one system after another.
