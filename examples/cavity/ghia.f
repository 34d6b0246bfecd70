C     Prints the velocities on the centre lines beside the published
C     ones, and returns the largest difference.
      DOUBLE PRECISION FUNCTION GHIA(Q)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION Q(N), MYU, MYV, ACROSS
      INTEGER I
      INCLUDE '../ghia.fi'

      PRINT '(/ 2(5X, A, 2X))', 'y    u(1/2,y)    Ghia ',
     &                          'x    v(x,1/2)    Ghia'
      GHIA = 0
      DO I = 1, 15
         MYU = ACROSS(Q, ARM(NORTH), ARM(EAST), DBLE(Y(I)))
         MYV = -ACROSS(Q, ARM(EAST), ARM(NORTH), DBLE(X(I)))
         PRINT '(2(F8.4, 2F10.5, 1X))', Y(I), MYU, U(I), X(I), MYV, V(I)
         GHIA = MAX(GHIA, ABS(MYU - U(I)), ABS(MYV - V(I)))
      END DO
      PRINT '(A, F7.4)', ' Largest difference:', GHIA
      END

C     The derivative of the stream function at distance S along a centre
C     line, which is the velocity across it.  Nodes are STEP apart on
C     the line, and ASIDE apart at right angles to it.
      DOUBLE PRECISION FUNCTION ACROSS(Q, STEP, ASIDE, S)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION Q(2,NODES), S, F
      INTEGER STEP, ASIDE, I, K
      I = NINT(S/H)
      F = S/H - I
      K = 1 + M/2*ASIDE + I*STEP
      ACROSS = ((0.5D0 + F)*(Q(PSI,K+STEP) - Q(PSI,K))
     &        + (0.5D0 - F)*(Q(PSI,K) - Q(PSI,K-STEP))) / H
      END
