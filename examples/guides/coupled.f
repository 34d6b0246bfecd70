C     The gradient of a flow that SIMPLE has found.  The code is that of
C     ../simple.  The output is the shear force on the bottom of the
C     cavity, and the parameters are the speeds of the lid's N - 1
C     faces.  One adjoint gives all the derivatives, and finite
C     differences check some.
C
C     gfortran -I../simple coupled.f solve.f resnrm.f demand.f \
C         ../simple/simple.f $(pkg-config --cflags --libs krc)

      PROGRAM COUPLD
      IMPLICIT NONE
      INCLUDE 'coupled.fi'
      DOUBLE PRECISION Q(0:N+1,0:N+1,3), C(NQ), T(NQ), R(NQ)
      DOUBLE PRECISION GRAD, FD, DELTA, SHEAR
      PARAMETER (DELTA = 1D-4)
      INTEGER I, K, SIDE, LENGTH
      PARAMETER (LENGTH = 3*(N + 2)**2)
      DATA Q /LENGTH*0/, C /NQ*0/

      CALL LABEL
      DO I = 1, N - 1
         Q(I,N+1,1) = 1
      END DO
      CALL STEADY(Q)
      CALL DSHEAR(C)
      CALL ADJNT(Q, C, T)

      PRINT '(A)', ' face         adjoint  finite differences'
      DO I = 2, N - 1, 6
C        [gradient]
C        The speed of the lid's face I is the boundary value Q(I,N+1,1).
         GRAD = 0
         DO SIDE = -1, 1, 2
            Q(I,N+1,1) = 1 + SIDE*DELTA
            CALL RESID(Q, R)
            DO K = 1, NQ
               GRAD = GRAD - SIDE*T(K)*R(K)/(2*DELTA)
            END DO
         END DO
C        [/gradient]
         FD = 0
         DO SIDE = -1, 1, 2
            Q(I,N+1,1) = 1 + SIDE*DELTA
            CALL STEADY(Q)
            FD = FD + SIDE*SHEAR(Q)/(2*DELTA)
         END DO
         Q(I,N+1,1) = 1
         CALL STEADY(Q)
         PRINT '(I5, 1P, 2E16.7)', I, GRAD, FD
         IF (.NOT. ABS(GRAD - FD) .LE. 1D-5*ABS(FD)) STOP 1
      END DO
      END

C     U has no unknown on the east wall, and V none on the lid.
      SUBROUTINE LABEL
      IMPLICIT NONE
      INCLUDE 'coupled.fi'
      INTEGER I, J, F, K, M, LASTI(3), LASTJ(3)
      PARAMETER (M = N - 1)
      DATA LASTI /M, N, N/, LASTJ /N, M, N/
      K = 0
      DO J = 0, N + 1
         DO I = 0, N + 1
            DO F = 1, 3
               NUMBER(I,J,F) = 0
               IF (MIN(I, J, LASTI(F)+1-I, LASTJ(F)+1-J) .GE. 1) THEN
                  K = K + 1
                  NUMBER(I,J,F) = K
               END IF
            END DO
         END DO
      END DO
      END

C     The shear force on the bottom, which is half a cell below U(I,1).
      DOUBLE PRECISION FUNCTION SHEAR(Q)
      IMPLICIT NONE
      INCLUDE 'simple.fi'
      INCLUDE 'coupled.fi'
      DOUBLE PRECISION Q(0:N+1,0:N+1,3)
      INTEGER I
      SHEAR = 0
      DO I = 1, N - 1
         SHEAR = SHEAR + 2*VISC*Q(I,1,EQU)
      END DO
      END

C     The entries of C = d SHEAR / d Q that are not zero.
      SUBROUTINE DSHEAR(C)
      IMPLICIT NONE
      INCLUDE 'simple.fi'
      INCLUDE 'coupled.fi'
      DOUBLE PRECISION C(NQ)
      INTEGER I
      DO I = 1, N - 1
         C(NUMBER(I,1,EQU)) = 2*VISC
      END DO
      END

C     [residual]
C     R has the imbalance of momentum at each unknown U and V, and that
C     of mass at each P.  CALCU and CALCV are the code's own routines.
      SUBROUTINE RESID(Q, R)
      IMPLICIT NONE
      INCLUDE 'coupled.fi'
      DOUBLE PRECISION Q(0:N+1,0:N+1,3), R(NQ), B(0:N+1,0:N+1),
     &                 AE(0:N+1,0:N+1), AW(0:N+1,0:N+1),
     &                 AN(0:N+1,0:N+1), AS(0:N+1,0:N+1)
      INTEGER I, J, F
      DO F = 1, 2
         IF (F .EQ. 1) CALL CALCU(N, Q(0,0,1), Q(0,0,2), Q(0,0,3),
     &                            AE, AW, AN, AS, B)
         IF (F .EQ. 2) CALL CALCV(N, Q(0,0,1), Q(0,0,2), Q(0,0,3),
     &                            AE, AW, AN, AS, B)
         DO J = 1, N
            DO I = 1, N
               IF (NUMBER(I,J,F) .GT. 0) R(NUMBER(I,J,F)) =
     &              AE(I,J)*(Q(I,J,F) - Q(I+1,J,F))
     &            + AW(I,J)*(Q(I,J,F) - Q(I-1,J,F))
     &            + AN(I,J)*(Q(I,J,F) - Q(I,J+1,F))
     &            + AS(I,J)*(Q(I,J,F) - Q(I,J-1,F)) - B(I,J)
            END DO
         END DO
      END DO
      DO J = 1, N
         DO I = 1, N
            R(NUMBER(I,J,3)) = (Q(I-1,J,1) - Q(I,J,1)
     &                        + Q(I,J-1,2) - Q(I,J,2))/N
         END DO
      END DO
      END
C     [/residual]

C     [jacobian]
C     The NZ entries of dR/dQ, as triplets.
      SUBROUTINE JACOB(Q, NZ, ROW, COLUMN, VALUE)
      IMPLICIT NONE
      INCLUDE 'coupled.fi'
      INTEGER NZ, ROW(*), COLUMN(*), COLOUR, F, I, J, G, K, L, EQ
      INTEGER I0, J0
      DOUBLE PRECISION Q(0:N+1,0:N+1,3), VALUE(*), UP(NQ), DOWN(NQ), H
      PARAMETER (H = 1D-6)
      NZ = 0
      DO COLOUR = 0, 26
         I0 = 1 + MOD(COLOUR, 3)
         J0 = 1 + MOD(COLOUR/3, 3)
         F = 1 + COLOUR/9
         CALL MOVED(Q, I0, J0, F, H, UP)
         CALL MOVED(Q, I0, J0, F, -H, DOWN)
         DO J = 1, N
            DO I = 1, N
C              (K,L) is the one moved cell that is (I,J) or touches it.
               K = I - 1 + MOD(I0 - I + 1 + 3*N, 3)
               L = J - 1 + MOD(J0 - J + 1 + 3*N, 3)
               DO G = 1, 3
                  EQ = NUMBER(I,J,G)
                  IF (EQ .GT. 0 .AND. NUMBER(K,L,F) .GT. 0) THEN
                     ROW(NZ+1) = EQ
                     COLUMN(NZ+1) = NUMBER(K,L,F)
                     VALUE(NZ+1) = (UP(EQ) - DOWN(EQ))/(2*H)
                     IF (ABS(VALUE(NZ+1)) .GT. 0) NZ = NZ + 1
                  END IF
               END DO
            END DO
         END DO
      END DO
      END

C     The residual R, with H added to field F in every third cell.
      SUBROUTINE MOVED(Q, I0, J0, F, H, R)
      IMPLICIT NONE
      INCLUDE 'coupled.fi'
      INTEGER I0, J0, F, I, J, G
      DOUBLE PRECISION Q(0:N+1,0:N+1,3), COPY(0:N+1,0:N+1,3), H, R(NQ)
      DO J = 0, N + 1
         DO I = 0, N + 1
            DO G = 1, 3
               COPY(I,J,G) = Q(I,J,G)
            END DO
            IF (MOD(I - I0, 3) .EQ. 0 .AND. MOD(J - J0, 3) .EQ. 0 .AND.
     &          NUMBER(I,J,F) .GT. 0) COPY(I,J,F) = Q(I,J,F) + H
         END DO
      END DO
      CALL RESID(COPY, R)
      END
C     [/jacobian]

C     Solves (dR/dQ)'T = C at the flow Q.
      SUBROUTINE ADJNT(Q, C, T)
      IMPLICIT NONE
      INCLUDE 'krc.fi'
      INCLUDE 'coupled.fi'
      INTEGER A(KRC_NHANDLE), S(KRC_NHANDLE), IPC(KRC_PC_NIPAR), INFO
      INTEGER IPAR(KRC_NIPAR), NZ, ROW(27*NQ), COLUMN(27*NQ)
      DOUBLE PRECISION RPC(KRC_PC_NRPAR), RPAR(KRC_NRPAR)
      DOUBLE PRECISION Q(*), C(NQ), T(NQ), VALUE(27*NQ)
      SAVE ROW, COLUMN, VALUE

C     [adjoint]
      CALL JACOB(Q, NZ, ROW, COLUMN, VALUE)
C     Fix the level of the pressure, in the last cell's mass balance.
      NZ = NZ + 1
      ROW(NZ) = NUMBER(N,N,3)
      COLUMN(NZ) = NUMBER(N,N,3)
      VALUE(NZ) = 1
      CALL KRC_CSR_ASSEMBLE(A, NQ, NQ, 1, NZ, ROW, COLUMN, VALUE, INFO)
      CALL DEMAND(INFO, KRC_OK)
      CALL KRC_PC_DEFAULTS(IPC, RPC)
      CALL KRC_SOLVER_CREATE(S, A, IPC, RPC, INFO)
      CALL DEMAND(INFO, KRC_OK)

      CALL KRC_DEFAULTS(IPAR, RPAR)
      RPAR(KRC_RTOL) = 1D-10
      CALL KRC_SOLVE_T(S, C, T, IPAR, RPAR)
      CALL DEMAND(IPAR(KRC_STATUS), KRC_CONVERGED)
C     [/adjoint]
      CALL KRC_SOLVER_FREE(S)
      CALL KRC_CSR_FREE(A)
      END

C     Iterates SIMPLE from Q until its residuals are near rounding.
      SUBROUTINE STEADY(Q)
      IMPLICIT NONE
      INCLUDE 'simple.fi'
      INCLUDE 'coupled.fi'
      INTEGER M, ITER
      PARAMETER (M = (N + 2)**2)
      DOUBLE PRECISION Q(M,3), D(M,2), PP(M), RES(3), RESNRM
      DOUBLE PRECISION AP(M), AE(M), AW(M), AN(M), AS(M), B(M)
      SAVE D, PP
      DATA D /M*0, M*0/, PP /M*0/
      DO ITER = 1, 2000
         CALL CALCU(N, Q(1,EQU), Q(1,EQV), Q(1,EQP), AE, AW, AN, AS, B)
         CALL RELAX(N, N - 1, N, AP, AE, AW, AN, AS, B, Q(1,EQU),
     &              D(1,EQU), RES(EQU))
         CALL SOLVE(EQU, N, N - 1, N, AP, AE, AW, AN, AS, B, Q(1,EQU),
     &              REDUCE*RES(EQU), 2)
         CALL CALCV(N, Q(1,EQU), Q(1,EQV), Q(1,EQP), AE, AW, AN, AS, B)
         CALL RELAX(N, N, N - 1, AP, AE, AW, AN, AS, B, Q(1,EQV),
     &              D(1,EQV), RES(EQV))
         CALL SOLVE(EQV, N, N, N - 1, AP, AE, AW, AN, AS, B, Q(1,EQV),
     &              REDUCE*RES(EQV), 2)
         CALL CALCP(N, Q(1,EQU), Q(1,EQV), D(1,EQU), D(1,EQV),
     &              AP, AE, AW, AN, AS, B, PP, RES(EQP))
         CALL SOLVE(EQP, N, N, N, AP, AE, AW, AN, AS, B, PP,
     &              0.1D0*RESNRM(N, N, N, AP, AE, AW, AN, AS, B, PP), 8)
         CALL CORREC(N, PP, D(1,EQU), D(1,EQV), Q(1,EQU), Q(1,EQV),
     &               Q(1,EQP))
         IF (MAX(RES(EQU), RES(EQV), RES(EQP)) .LE. 1D-13) RETURN
      END DO
      PRINT *, 'SIMPLE did not converge'
      STOP 1
      END
