C     The largest difference between the velocities on the centre lines
C     and the published ones.  N is even.
      DOUBLE PRECISION FUNCTION CENTRE(N, FU, FV)
      IMPLICIT NONE
      INTEGER N, K
      DOUBLE PRECISION FU(0:N+1,0:N+1), FV(0:N+1,0:N+1), ALONG, MYU, MYV
      INCLUDE '../ghia.fi'
      CENTRE = 0
      DO 10 K = 1, 15
         MYU = ALONG(N, FU(N/2,0), N + 2, DBLE(Y(K)))
         MYV = ALONG(N, FV(0,N/2), 1, DBLE(X(K)))
         CENTRE = MAX(CENTRE, ABS(MYU - U(K)), ABS(MYV - V(K)))
   10 CONTINUE
      END

C     The value at distance S along a line of cells, which lie STRIDE
C     apart in F, from the parabola through the nearest three.
      DOUBLE PRECISION FUNCTION ALONG(N, F, STRIDE, S)
      IMPLICIT NONE
      INTEGER N, STRIDE, K
      DOUBLE PRECISION F(STRIDE,0:*), S, T
      K = MAX(2, MIN(N - 1, NINT(S*N + 0.5D0)))
      T = S*N + 0.5D0 - K
      ALONG = (1 - T**2)*F(1,K) + T/2*((T + 1)*F(1,K+1)
     &                               + (T - 1)*F(1,K-1))
      END
