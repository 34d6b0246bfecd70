# Algebraic multigrid, the kit's KRC_PC_AMG.
