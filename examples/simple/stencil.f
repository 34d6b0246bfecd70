C     Products and incomplete factors on the coefficient arrays.  Each
C     routine writes a whole field, with zeros in its ring.

      SUBROUTINE CLRING(N, NI, NJ, X)
      IMPLICIT NONE
      INTEGER N, NI, NJ, I, J
      DOUBLE PRECISION X(0:N+1,0:N+1)
      DO 10 I = 0, N + 1
         X(I,0) = 0
         X(I,NJ+1) = 0
         X(I,N+1) = 0
   10 CONTINUE
      DO 20 J = 1, NJ
         X(0,J) = 0
         X(NI+1,J) = 0
         X(N+1,J) = 0
   20 CONTINUE
      END

C     Y = A X.
      SUBROUTINE AMUL(N, NI, NJ, AP, AE, AW, AN, AS, X, Y)
      IMPLICIT NONE
      INCLUDE 'stencil.fi'
      INTEGER I, J
      DOUBLE PRECISION X(0:N+1,0:N+1), Y(0:N+1,0:N+1)
      CALL CLRING(N, NI, NJ, Y)
      DO 20 J = 1, NJ
         DO 10 I = 1, NI
            Y(I,J) = AP(I,J)*X(I,J)
     &             - AE(I,J)*X(I+1,J) - AW(I,J)*X(I-1,J)
     &             - AN(I,J)*X(I,J+1) - AS(I,J)*X(I,J-1)
   10    CONTINUE
   20 CONTINUE
      END

C     R = B - A PHI, with the boundary values in the ring of PHI.
      SUBROUTINE RESID(N, NI, NJ, AP, AE, AW, AN, AS, B, PHI, R)
      IMPLICIT NONE
      INCLUDE 'stencil.fi'
      INTEGER I, J
      DOUBLE PRECISION B(0:N+1,0:N+1), PHI(0:N+1,0:N+1), R(0:N+1,0:N+1)
      CALL CLRING(N, NI, NJ, R)
      DO 20 J = 1, NJ
         DO 10 I = 1, NI
            R(I,J) = B(I,J) - AP(I,J)*PHI(I,J)
     &             + AE(I,J)*PHI(I+1,J) + AW(I,J)*PHI(I-1,J)
     &             + AN(I,J)*PHI(I,J+1) + AS(I,J)*PHI(I,J-1)
   10    CONTINUE
   20 CONTINUE
      END

C     ILU(0), which for a symmetric matrix is incomplete Cholesky.  It
C     changes only the diagonal, whose inverse goes to D.
      SUBROUTINE FACTOR(N, NI, NJ, AP, AE, AW, AN, AS, D)
      IMPLICIT NONE
      INCLUDE 'stencil.fi'
      INTEGER I, J
      DOUBLE PRECISION D(0:N+1,0:N+1)
      CALL CLRING(N, NI, NJ, D)
      DO 20 J = 1, NJ
         DO 10 I = 1, NI
            D(I,J) = 1/(AP(I,J) - AS(I,J)*AN(I,J-1)*D(I,J-1)
     &                          - AW(I,J)*AE(I-1,J)*D(I-1,J))
   10    CONTINUE
   20 CONTINUE
      END

C     Z solves M Z = R, where M is that factorisation.
      SUBROUTINE MSOLVE(N, NI, NJ, D, AE, AW, AN, AS, R, Z)
      IMPLICIT NONE
      INTEGER N, NI, NJ, I, J
      DOUBLE PRECISION D(0:N+1,0:N+1), R(0:N+1,0:N+1), Z(0:N+1,0:N+1),
     &                 AE(0:N+1,0:N+1), AW(0:N+1,0:N+1),
     &                 AN(0:N+1,0:N+1), AS(0:N+1,0:N+1)
      CALL CLRING(N, NI, NJ, Z)
      DO 20 J = 1, NJ
         DO 10 I = 1, NI
            Z(I,J) = (R(I,J) + AS(I,J)*Z(I,J-1) + AW(I,J)*Z(I-1,J))
     &               *D(I,J)
   10    CONTINUE
   20 CONTINUE
      DO 40 J = NJ, 1, -1
         DO 30 I = NI, 1, -1
            Z(I,J) = Z(I,J)
     &             + (AN(I,J)*Z(I,J+1) + AE(I,J)*Z(I+1,J))*D(I,J)
   30    CONTINUE
   40 CONTINUE
      END
