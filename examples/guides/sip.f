C     A code's own factors M = L U, by the strongly implicit procedure:
C     H. L. Stone, "Iterative solution of implicit approximations of
C     multidimensional partial differential equations".

C     With THETA = 0 the factors are those of ILU(0).
      SUBROUTINE SIP(THETA)
      IMPLICIT NONE
      INCLUDE 'heat.fi'
      INCLUDE 'sip.fi'
      DOUBLE PRECISION THETA, NW, SE
      INTEGER I, J
      CALL CLEAR(LW)
      CALL CLEAR(LS)
      CALL CLEAR(UE)
      CALL CLEAR(UN)
      DO J = 1, NJ
         DO I = 1, NI
            IF (I .GT. 1) LW(I,J) = -AW(I,J)/(1 + THETA*UN(I-1,J))
            IF (J .GT. 1) LS(I,J) = -AS(I,J)/(1 + THETA*UE(I,J-1))
            NW = THETA*LW(I,J)*UN(I-1,J)
            SE = THETA*LS(I,J)*UE(I,J-1)
            LPR(I,J) = 1/(AP(I,J) + NW + SE
     &                    - LW(I,J)*UE(I-1,J) - LS(I,J)*UN(I,J-1))
            IF (I .LT. NI) UE(I,J) = -(AE(I,J) + SE)*LPR(I,J)
            IF (J .LT. NJ) UN(I,J) = -(AN(I,J) + NW)*LPR(I,J)
         END DO
      END DO
      END

C     Z solves M Z = R.
      SUBROUTINE MSOLVE(R, Z)
      IMPLICIT NONE
      INCLUDE 'heat.fi'
      INCLUDE 'sip.fi'
      DOUBLE PRECISION R(0:NI+1,0:NJ+1), Z(0:NI+1,0:NJ+1)
      INTEGER I, J
C     [plain]
C     M Z = R: forward with L, then backward with U.
      CALL CLEAR(Z)
      DO J = 1, NJ
         DO I = 1, NI
            Z(I,J) = (R(I,J) - LW(I,J)*Z(I-1,J) - LS(I,J)*Z(I,J-1))
     &               *LPR(I,J)
         END DO
      END DO
      DO J = NJ, 1, -1
         DO I = NI, 1, -1
            Z(I,J) = Z(I,J) - UE(I,J)*Z(I+1,J) - UN(I,J)*Z(I,J+1)
         END DO
      END DO
C     [/plain]
      END

C     Z solves M'Z = R.
      SUBROUTINE MTSOLV(R, Z)
      IMPLICIT NONE
      INCLUDE 'heat.fi'
      INCLUDE 'sip.fi'
      DOUBLE PRECISION R(0:NI+1,0:NJ+1), Z(0:NI+1,0:NJ+1)
      INTEGER I, J
C     [transposed]
C     M'Z = R: forward with U', then backward with L'.
      CALL CLEAR(Z)
      DO J = 1, NJ
         DO I = 1, NI
            Z(I,J) = R(I,J) - UE(I-1,J)*Z(I-1,J) - UN(I,J-1)*Z(I,J-1)
         END DO
      END DO
      DO J = NJ, 1, -1
         DO I = NI, 1, -1
            Z(I,J) = (Z(I,J) - LW(I+1,J)*Z(I+1,J) - LS(I,J+1)*Z(I,J+1))
     &               *LPR(I,J)
         END DO
      END DO
C     [/transposed]
      END

C     The same for an ILU(0) that keeps only its inverted pivots.  After
C     SIP(0D0), LPR holds them.
      SUBROUTINE DTSOLV(R, Z)
      IMPLICIT NONE
      INCLUDE 'heat.fi'
      INCLUDE 'sip.fi'
      DOUBLE PRECISION R(0:NI+1,0:NJ+1), Z(0:NI+1,0:NJ+1)
      INTEGER I, J
C     [pivots]
      CALL CLEAR(Z)
      DO J = 1, NJ
         DO I = 1, NI
            Z(I,J) = (R(I,J) + AE(I-1,J)*Z(I-1,J) + AN(I,J-1)*Z(I,J-1))
     &               *LPR(I,J)
         END DO
      END DO
      DO J = NJ, 1, -1
         DO I = NI, 1, -1
            Z(I,J) = Z(I,J)
     &             + (AW(I+1,J)*Z(I+1,J) + AS(I,J+1)*Z(I,J+1))*LPR(I,J)
         END DO
      END DO
C     [/pivots]
      END
