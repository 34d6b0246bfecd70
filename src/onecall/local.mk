# The one call, above the kit and the solvers.
