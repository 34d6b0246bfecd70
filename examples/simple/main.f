C     Steady flow in a lid-driven cavity at Re = 100, by SIMPLE.  It is
C     computed three times, with three forms of the linear solves:
C
C       textbook.f  the code's own ILU-BiCGStab and ICCG
C       loops.f     the library's solvers, by reverse communication
C       onecall.f   the library's one call, on the coefficient arrays
C
C       simple.f    the outer iteration and the equations
C       stencil.f   the code's own products and incomplete factors
C       expect.f    the check of the library's statuses
C       centre.f    the velocities on the centre lines
C
C     The folder mpi has the same program under MPI.

      PROGRAM CAVITY
      IMPLICIT NONE
      INCLUDE 'simple.fi'
      INTEGER N, ITERS(3), FORM, CAP(3), STEPS(3)
      PARAMETER (N = 32)
      DOUBLE PRECISION F((N + 2)**2,NFIELD), RES, OFF, CENTRE
      LOGICAL GOOD
      CHARACTER*8 NAME(3)
      EXTERNAL TEXTBK, LOOPS, ONECAL
      SAVE F
      DATA NAME /'textbook', 'loops', 'one call'/, CAP /2, 2, 8/

      PRINT '(A)', ' Solves      outer    steps for U, V and P  ' //
     &             ' residual  from Ghia'
      GOOD = .TRUE.
      DO 10 FORM = 1, 3
         ITERS(FORM) = 1000
         IF (FORM .EQ. 1) THEN
            CALL SIMPLE(TEXTBK, N, CAP, F, ITERS(1), STEPS, RES)
         ELSE IF (FORM .EQ. 2) THEN
            CALL SIMPLE(LOOPS, N, CAP, F, ITERS(2), STEPS, RES)
         ELSE
            CALL SIMPLE(ONECAL, N, CAP, F, ITERS(3), STEPS, RES)
            CALL ONEEND
         END IF
         OFF = CENTRE(N, F(1,EQU), F(1,EQV))
         PRINT 20, NAME(FORM), ITERS(FORM), STEPS, RES, OFF

C        Two second-order solutions on different grids should agree to
C        a hundredth of the lid's speed.
         GOOD = GOOD .AND. RES .LE. TOL .AND. OFF .LE. 1D-2 .AND.
     &          10*ITERS(FORM) .LE. 11*ITERS(1)
   10 CONTINUE
      IF (.NOT. GOOD) STOP 1
   20 FORMAT (1X, A, I9, 3I8, 1P, 2E11.1)
      END
