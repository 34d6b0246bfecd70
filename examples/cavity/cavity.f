C     Steady flow in a lid-driven cavity at Re = 100, and its adjoints.
C
C     Newton's method solves the Navier-Stokes equations R(Q, SPEED) = 0
C     for the flow Q, given the speeds at which the four walls slide.
C     Then one adjoint solve for each output gives its gradient with
C     respect to every speed at once.  All the solves are one sequence,
C     in which each begins with the slow modes that the others found.
C
C       flow.f    the equations, their Jacobian, and the outputs
C       blocks.f  products and ILU(0) for a stencil of 2 by 2 blocks
C       ghia.f    the comparison with published velocities

      PROGRAM CAVITY
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION Q(N), SPEED(4), GRAD(4,NOUT), FD(4,NOUT)
      DOUBLE PRECISION OUTPUT, GHIA
      INTEGER STEPS(NOUT), K, W
      LOGICAL GOOD
      CHARACTER*6 WALL(4)
      CHARACTER*24 NAME(NOUT)
      DATA WALL /'lid', 'right', 'bottom', 'left'/
      DATA NAME /'Drag on the bottom', 'Drag on the right wall',
     &           'psi at the centre', 'u at (1/2, 3/4)'/
      DATA SPEED /1, 0, 0, 0/, Q /N*0/

      PRINT '(A)', ' Newton   |R|     GCRO-DR steps'
      CALL NEWTON(SPEED, Q, .TRUE.)
      CALL GRADS(Q, GRAD, STEPS)

C     Two second-order solutions on different grids: they should agree
C     to a hundredth of the lid's speed.
      GOOD = GHIA(Q) .LE. 1D-2

      CALL SLOPES(SPEED, Q, FD)
      DO K = 1, NOUT
         PRINT 10, NAME(K), OUTPUT(K, Q), STEPS(K)
         PRINT '(3X, A)', 'd/d speed     adjoint    finite differences'
         DO W = 1, 4
            PRINT '(3X, A, 6X, 1P, 2E17.8)', WALL(W), GRAD(W,K), FD(W,K)
            GOOD = GOOD .AND.
     &             ABS(GRAD(W,K) - FD(W,K)) .LE. 1D-6*ABS(FD(W,K))
         END DO
      END DO
      IF (.NOT. GOOD) STOP 1
   10 FORMAT (/ 1X, A, 1P, E16.8, I6, ' steps')
      END

C     Improves the flow Q until it stands still.
      SUBROUTINE NEWTON(SPEED, Q, TALK)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION SPEED(4), Q(N), R(N), DQ(N), DOT
      LOGICAL TALK
      INTEGER STEP, STEPS, I
      SAVE R, DQ

C     [newton]
      DO STEP = 1, 20
         CALL RESID(SPEED, Q, R)
         CALL FACTOR(Q)
         CALL SOLVE(0, R, DQ, STEPS)
         DO I = 1, N
            Q(I) = Q(I) - DQ(I)
         END DO
         IF (TALK) PRINT 10, STEP, SQRT(DOT(R, R)), STEPS
         IF (SQRT(DOT(DQ, DQ)) .LE. 1D-8*SQRT(DOT(Q, Q))) RETURN
      END DO
C     [/newton]
      PRINT *, 'Newton''s method did not converge'
      STOP 1
   10 FORMAT (I5, 1P, E12.2, I10)
      END

C     GRAD(W,K) = d output K / d SPEED(W), at the converged flow Q.
      SUBROUTINE GRADS(Q, GRAD, STEPS)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION Q(N), GRAD(4,NOUT), C(N), T(N)
      INTEGER STEPS(NOUT), K
      SAVE C, T

C     [adjoints]
      CALL FACTOR(Q)
      DO K = 1, NOUT
         CALL WEIGHT(K, C)
         CALL SOLVE(1, C, T, STEPS(K))
         CALL SENS(T, GRAD(1,K))
      END DO
C     [/adjoints]
      END

C     The Jacobian A at Q, its transpose, and the ILU(0) of each.
      SUBROUTINE FACTOR(Q)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION Q(N)
      CALL JACOB(Q, JAC)
      CALL BTRANS(JAC, JACT)
      CALL BILU(JAC, ILU)
      CALL BILU(JACT, ILUT)
      END

C     Solves A X = B, or A'X = B if TRANS is 1.  What the solver keeps
C     lies in WORK, IPAR and RPAR, so these are saved.
      SUBROUTINE SOLVE(TRANS, B, X, STEPS)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      INCLUDE 'krc.fi'
      DOUBLE PRECISION B(N), X(N)
      INTEGER TRANS, STEPS, LWORK
      PARAMETER (LWORK = 167*N + 40000)
      INTEGER IDO, IPAR(KRC_NIPAR), IPTR(KRC_NIPTR)
      DOUBLE PRECISION RPAR(KRC_NRPAR), WORK(LWORK)
      CHARACTER*72 TEXT
C     [solve]
      SAVE IDO, IPAR, RPAR, WORK
      DATA IDO /KRC_START/

      IF (IDO .EQ. KRC_START) THEN
         CALL KRC_DEFAULTS(IPAR, RPAR)
         IPAR(KRC_PRECOND) = KRC_RIGHT
         IPAR(KRC_BOTH_WAYS) = 1
         RPAR(KRC_RTOL) = 1D-10
      END IF
      IPAR(KRC_TRANSPOSED) = TRANS
   10 CALL GCRODR_RC(IDO, N, B, X, IPAR, RPAR, WORK, LWORK, IPTR)
      IF (IDO .EQ. KRC_MATVEC) THEN
         CALL BMUL(JAC, WORK(IPTR(1)), WORK(IPTR(2)))
      ELSE IF (IDO .EQ. KRC_MATVEC_T) THEN
         CALL BMUL(JACT, WORK(IPTR(1)), WORK(IPTR(2)))
      ELSE IF (IDO .EQ. KRC_MSOLVE) THEN
         CALL BSOLVE(JAC, ILU, WORK(IPTR(1)), WORK(IPTR(2)))
      ELSE IF (IDO .EQ. KRC_MSOLVE_T) THEN
         CALL BSOLVE(JACT, ILUT, WORK(IPTR(1)), WORK(IPTR(2)))
      END IF
      IF (IDO .NE. KRC_DONE) GO TO 10
      IDO = KRC_NEXT
C     [/solve]

      STEPS = IPAR(KRC_ITERS)
      IF (IPAR(KRC_STATUS) .EQ. KRC_CONVERGED) RETURN
      CALL KRC_MESSAGE(IPAR(KRC_STATUS), TEXT)
      PRINT *, TEXT
      STOP 1
      END

C     The same gradients without adjoints: central differences of two
C     more flows for each speed.  Their error is of the order DELTA**2.
      SUBROUTINE SLOPES(SPEED, Q, FD)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION SPEED(4), Q(N), FD(4,NOUT), SPEED2(4), Q2(N)
      DOUBLE PRECISION OUTPUT, DELTA
      PARAMETER (DELTA = 1D-5)
      INTEGER W, SIDE, I, K
      SAVE Q2
      DO W = 1, 4
         DO K = 1, NOUT
            FD(W,K) = 0
         END DO
         DO SIDE = -1, 1, 2
            DO I = 1, N
               Q2(I) = Q(I)
            END DO
            DO I = 1, 4
               SPEED2(I) = SPEED(I)
            END DO
            SPEED2(W) = SPEED(W) + SIDE*DELTA
            CALL NEWTON(SPEED2, Q2, .FALSE.)
            DO K = 1, NOUT
               FD(W,K) = FD(W,K) + SIDE*OUTPUT(K, Q2) / (2*DELTA)
            END DO
         END DO
      END DO
      END
