C     The README's two ways to solve a system and its adjoint.  Both
C     must satisfy the code's own equations.
C
C     gfortran first.f heat.f $(pkg-config --cflags --libs krc)

      PROGRAM FIRST
      IMPLICIT NONE
      INCLUDE 'heat.fi'
      DOUBLE PRECISION ALPHA(3), C(N), X(N), T(N)
      DATA ALPHA /1D-2, 1D0, 0D0/, X /N*0/, T /N*0/

      CALL COEFS(ALPHA, X)
      CALL WEIGHT(2, C)
      CALL LOOP(N, B, C, X, T)
      CALL CHECK(C, X, T)
      CALL CLEAR(X)
      CALL CLEAR(T)
      CALL ONCE(C, X, T)
      CALL CHECK(C, X, T)
      END

      SUBROUTINE LOOP(N, B, C, X, T)
      IMPLICIT NONE
C     [loop]
      INCLUDE 'krc_arrays.fi'
      INTEGER N, LWORK
      PARAMETER (LWORK = 14*10000 + 1024)
      DOUBLE PRECISION B(N), C(N), X(N), T(N), WORK(LWORK)
      SAVE WORK

      CALL KRC_DEFAULTS(IPAR, RPAR)
      IDO = KRC_START
   10 CALL BILQR_RC(IDO, N, B, C, X, T, IPAR, RPAR, WORK, LWORK, IPTR)
      IF (IDO.EQ.KRC_MATVEC)   CALL AMUL(WORK(IPTR(1)), WORK(IPTR(2)))
      IF (IDO.EQ.KRC_MATVEC_T) CALL ATMUL(WORK(IPTR(1)), WORK(IPTR(2)))
      IF (IDO.NE.KRC_DONE) GO TO 10
      IF (IPAR(KRC_STATUS).NE.KRC_CONVERGED) STOP 1
C     [/loop]
      END

      SUBROUTINE ONCE(C, X, T)
      IMPLICIT NONE
      INCLUDE 'heat.fi'
      DOUBLE PRECISION C(N), X(N), T(N)
C     [call]
      INCLUDE 'krc.fi'
      INTEGER GRID(KRC_NGRID), A(KRC_NHANDLE), S(KRC_NHANDLE), INFO
      INTEGER IPC(KRC_PC_NIPAR), IPAR(KRC_NIPAR)
      DOUBLE PRECISION RPC(KRC_PC_NRPAR), RPAR(KRC_NRPAR)

      CALL KRC_GRID_2D(GRID, KRC_I_FASTEST, 0,NI+1, 0,NJ+1, 1,NI, 1,NJ)
      CALL KRC_CSR_5POINT(A, GRID, KRC_NEIGHBOURS_RIGHT, KRC_USE_RING,
     &                    AP, AE, AW, AN, AS, INFO)
      CALL KRC_PC_DEFAULTS(IPC, RPC)
      CALL KRC_SOLVER_CREATE(S, A, IPC, RPC, INFO)

      CALL KRC_DEFAULTS(IPAR, RPAR)
      CALL KRC_SOLVE_PAIR(S, B, C, X, T, IPAR, RPAR)
      IF (IPAR(KRC_STATUS).NE.KRC_CONVERGED) STOP 1
C     [/call]
      CALL KRC_SOLVER_FREE(S)
      CALL KRC_CSR_FREE(A)
      END

      SUBROUTINE CHECK(C, X, T)
      IMPLICIT NONE
      INCLUDE 'heat.fi'
      DOUBLE PRECISION C(N), X(N), T(N), R(N), S(N), DOT, RES, ADJ
      INTEGER K
      CALL RESID(X, R)
      CALL ATMUL(T, S)
      DO K = 1, N
         S(K) = S(K) - C(K)
      END DO
      RES = SQRT(DOT(R, R)/DOT(B, B))
      ADJ = SQRT(DOT(S, S)/DOT(C, C))
      PRINT '(A, 1P, 2E10.1)', ' relative residuals', RES, ADJ
      IF (.NOT. (RES .LE. 1D-8 .AND. ADJ .LE. 1D-8)) STOP 1
      END
