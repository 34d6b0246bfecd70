C     The solves of onecall.f, across MPI ranks.  Each rank owns the
C     rows J1 to J2 of an equation.  The lines that differ are marked.

      SUBROUTINE JOINED(EQ, N, NI, NJ, AP, AE, AW, AN, AS, B, PHI,
     &                  RES, CAP, STEPS)
      USE MPI
      IMPLICIT NONE
      INCLUDE 'krc.fi'
      INCLUDE '../simple.fi'
      INCLUDE '../stencil.fi'
      INTEGER EQ, CAP, STEPS, INFO, GRID(KRC_NGRID), RANK, J1, J2, I, J
      INTEGER IPAR(KRC_NIPAR), IPC(KRC_PC_NIPAR)
      DOUBLE PRECISION B(*), PHI(*), RES, ID(0:N+1,0:N+1)
      DOUBLE PRECISION RPAR(KRC_NRPAR), RPC(KRC_PC_NRPAR)
      INCLUDE '../onecall.fi'

C     [create]
      IF (.NOT. MADE(EQ)) THEN
         CALL MPI_COMM_RANK(MPI_COMM_WORLD, RANK, INFO)           ! MPI
         CALL STRIP(RANK, NJ, J1, J2)                             ! MPI
         CALL KRC_GRID_2D(GRID, KRC_I_FASTEST, 0,N+1, 0,N+1,
     &                    1,NI, J1,J2)
         CALL KRC_CSR_5POINT(A(1,EQ), GRID, KRC_NEIGHBOURS_RIGHT,
     &                       KRC_USE_RING, AP, AE, AW, AN, AS, INFO)
         CALL EXPECT(INFO)
         ID = 0                                                   ! MPI
         FORALL (I = 1:NI, J = J1:J2) ID(I,J) = I + NI*(J - 1)    ! MPI
         CALL SHARE(N, NJ, ID)                                    ! MPI
         CALL KRC_MPI_JOIN(A(1,EQ), MPI_COMM_WORLD, SIZE(ID), ID, ! MPI
     &                     INFO)
         CALL EXPECT(INFO)
         CALL KRC_PC_DEFAULTS(IPC, RPC)
         CALL KRC_SOLVER_CREATE(S(1,EQ), A(1,EQ), IPC, RPC, INFO)
         CALL EXPECT(INFO)
         MADE(EQ) = .TRUE.
      END IF
C     [/create]

C     [solve]
      CALL KRC_CSR_UPDATE_5POINT(A(1,EQ), AP, AE, AW, AN, AS, INFO)
      CALL KRC_DEFAULTS(IPAR, RPAR)
      RPAR(KRC_REDUCTION) = REDUCE
      IPAR(KRC_MAXIT) = CAP
      IF (EQ .NE. EQP) IPAR(KRC_GUESS) = 1
      IF (EQ .EQ. EQP) IPAR(KRC_NULL_SPACE) = KRC_CONSTANTS
      CALL KRC_SOLVE(S(1,EQ), B, PHI, IPAR, RPAR)
      CALL SHARE(N, NJ, PHI)                                      ! MPI
C     [/solve]

      CALL EXPECT(INFO)
      CALL EXPECT(IPAR(KRC_STATUS))
      RES = RPAR(KRC_FIRST_RNORM)
      STEPS = IPAR(KRC_ITERS)
      END
