C     The 2-norm of the residual, with the boundary values of PHI.
      DOUBLE PRECISION FUNCTION RESNRM(N, NI, NJ, AP, AE, AW, AN, AS, B,
     &                                 PHI)
      IMPLICIT NONE
      INTEGER N, NI, NJ, I, J
      DOUBLE PRECISION AP(0:N+1,0:N+1), AE(0:N+1,0:N+1), B(0:N+1,0:N+1),
     &                 AW(0:N+1,0:N+1), AN(0:N+1,0:N+1),
     &                 AS(0:N+1,0:N+1), PHI(0:N+1,0:N+1), SUM
      SUM = 0
      DO J = 1, NJ
         DO I = 1, NI
            SUM = SUM + (B(I,J) - AP(I,J)*PHI(I,J)
     &          + AE(I,J)*PHI(I+1,J) + AW(I,J)*PHI(I-1,J)
     &          + AN(I,J)*PHI(I,J+1) + AS(I,J)*PHI(I,J-1))**2
         END DO
      END DO
      RESNRM = SQRT(SUM)
      END
