C     A chimney, a town, and a wind that blows from one to the other.
C
C     The smoke X obeys a convection-diffusion equation, A X = B, where
C     B is what the chimney gives off.  The town breathes J = C'X.  The
C     adjoint, A'T = C, says how much it would breathe from a chimney
C     in any other place.  One loop finds both, and the solver never
C     sees a matrix: it returns whenever it wants a product.
C
C     gfortran demo.f $(pkg-config --cflags --libs krc)

      PROGRAM DEMO
      IMPLICIT NONE
C     [declare]
C     The constants, and IDO, IPAR, RPAR and IPTR with their types.
      INCLUDE 'krc_arrays.fi'
      INTEGER NX, NY, N, LWORK
      PARAMETER (NX = 72, NY = 48, N = NX*NY, LWORK = 14*N + 1024)
      DOUBLE PRECISION B(N), C(N), X(N), T(N), WORK(LWORK)
C     [/declare]
      DOUBLE PRECISION AX(N), AT(N), RES, RESADJ, CX, TB, DOT, GAP
      CHARACTER*72 TEXT
      SAVE WORK

      CALL WIND
      CALL SPOT(NX, NY, 14, 12, B)
      CALL SPOT(NX, NY, 56, 34, C)

C     [solve]
      CALL KRC_DEFAULTS(IPAR, RPAR)
      RPAR(KRC_RTOL) = 1D-10
      IDO = KRC_START
   10 CALL BILQR_RC(IDO, N, B, C, X, T, IPAR, RPAR, WORK, LWORK, IPTR)
      IF (IDO .EQ. KRC_MATVEC) THEN
         CALL AMUL(NX, NY, WORK(IPTR(1)), WORK(IPTR(2)))
      ELSE IF (IDO .EQ. KRC_MATVEC_T) THEN
         CALL ATMUL(NX, NY, WORK(IPTR(1)), WORK(IPTR(2)))
      END IF
      IF (IDO .NE. KRC_DONE) GO TO 10
C     [/solve]

C     [status]
      IF (IPAR(KRC_STATUS) .NE. KRC_CONVERGED) THEN
         CALL KRC_MESSAGE(IPAR(KRC_STATUS), TEXT)
         PRINT *, TEXT
         STOP 1
      END IF
C     [/status]

C     Take nothing on trust: measure both residuals here, and find J in
C     the two ways that must agree.
C     [check]
      CALL AMUL(NX, NY, X, AX)
      CALL ATMUL(NX, NY, T, AT)
      RES = GAP(N, B, AX)
      RESADJ = GAP(N, C, AT)
      CX = DOT(N, C, X)
      TB = DOT(N, T, B)
C     [/check]

      CALL DRAW(NX, NY, X, T)
      PRINT 20, N, IPAR(KRC_ITERS), RES, RESADJ,
     &          RPAR(KRC_FUNCTIONAL), CX, TB
   20 FORMAT (' BiLQR converged on', I5, ' unknowns in', I4, ' steps.'//
     &        '   true residual  |b - A x| / |b| ', 1P, E10.2 /
     &        '   true residual  |c - A''t| / |c| ', E10.2 /
     &        '   functional     J               ', E18.10 /
     &        '     from the primal,  c''x        ', E18.10 /
     &        '     from the adjoint, t''b        ', E18.10 /)
      IF (.NOT. (RES .LE. 1D-10 .AND. RESADJ .LE. 1D-10 .AND.
     &           ABS(CX - TB) .LE. 1D-8*CX .AND.
     &           ABS(CX - RPAR(KRC_FUNCTIONAL)) .LE. 1D-8*CX)) STOP 1
      END

C     The five-point stencil: unit diffusion and a wind (U, V), in units
C     of the grid.  The air is clean beyond the edges.
      SUBROUTINE WIND
      IMPLICIT NONE
      DOUBLE PRECISION AP, AW, AE, AS, AN, U, V
      COMMON /STENCL/ AP, AW, AE, AS, AN
      PARAMETER (U = 0.3D0, V = 0.15D0)
      AP = 4
      AW = -1 - U/2
      AE = -1 + U/2
      AS = -1 - V/2
      AN = -1 + V/2
      END

C     [products]
C     Q = A P
      SUBROUTINE AMUL(NX, NY, P, Q)
      IMPLICIT NONE
      INTEGER NX, NY
      DOUBLE PRECISION P(NX,NY), Q(NX,NY), AP, AW, AE, AS, AN
      COMMON /STENCL/ AP, AW, AE, AS, AN
      CALL FIVE(NX, NY, AP, AW, AE, AS, AN, P, Q)
      END

C     Q = A'P: west changes places with east, and south with north.
      SUBROUTINE ATMUL(NX, NY, P, Q)
      IMPLICIT NONE
      INTEGER NX, NY
      DOUBLE PRECISION P(NX,NY), Q(NX,NY), AP, AW, AE, AS, AN
      COMMON /STENCL/ AP, AW, AE, AS, AN
      CALL FIVE(NX, NY, AP, AE, AW, AN, AS, P, Q)
      END
C     [/products]

C     Applies a five-point stencil to P.
      SUBROUTINE FIVE(NX, NY, AP, AW, AE, AS, AN, P, Q)
      IMPLICIT NONE
      INTEGER NX, NY, I, J
      DOUBLE PRECISION AP, AW, AE, AS, AN, P(NX,NY), Q(NX,NY)
      DO J = 1, NY
         DO I = 1, NX
            Q(I,J) = AP*P(I,J)
         END DO
         DO I = 2, NX
            Q(I,J) = Q(I,J) + AW*P(I-1,J)
            Q(I-1,J) = Q(I-1,J) + AE*P(I,J)
         END DO
      END DO
      DO J = 2, NY
         DO I = 1, NX
            Q(I,J) = Q(I,J) + AS*P(I,J-1)
            Q(I,J-1) = Q(I,J-1) + AN*P(I,J)
         END DO
      END DO
      END

C     F is 1 within three cells of (I0, J0), and 0 elsewhere.
      SUBROUTINE SPOT(NX, NY, I0, J0, F)
      IMPLICIT NONE
      INTEGER NX, NY, I0, J0, I, J
      DOUBLE PRECISION F(NX,NY)
      DO J = 1, NY
         DO I = 1, NX
            F(I,J) = 0
            IF ((I - I0)**2 + (J - J0)**2 .LE. 9) F(I,J) = 1
         END DO
      END DO
      END

C     P'Q
      DOUBLE PRECISION FUNCTION DOT(N, P, Q)
      IMPLICIT NONE
      INTEGER N, I
      DOUBLE PRECISION P(N), Q(N)
      DOT = 0
      DO I = 1, N
         DOT = DOT + P(I)*Q(I)
      END DO
      END

C     |P - Q| / |P|
      DOUBLE PRECISION FUNCTION GAP(N, P, Q)
      IMPLICIT NONE
      INTEGER N, I
      DOUBLE PRECISION P(N), Q(N), DOT
      GAP = 0
      DO I = 1, N
         GAP = GAP + (P(I) - Q(I))**2
      END DO
      GAP = SQRT(GAP / DOT(N, P, P))
      END

C     Prints the two fields side by side.
      SUBROUTINE DRAW(NX, NY, X, T)
      IMPLICIT NONE
      INTEGER NX, NY, I, J
      DOUBLE PRECISION X(NX,NY), T(NX,NY), XMAX, TMAX
      CHARACTER SHADE
      XMAX = 0
      TMAX = 0
      DO J = 1, NY
         DO I = 1, NX
            XMAX = MAX(XMAX, X(I,J))
            TMAX = MAX(TMAX, T(I,J))
         END DO
      END DO
      PRINT '(/ 2X, A, T41, A)', 'A x = b: where the smoke goes',
     &      'A''t = c: where the town''s air is from'
      DO J = NY - 2, 1, -4
         PRINT '(80A)', ' |', (SHADE(X(I,J)/XMAX), I = 2, NX, 2),
     &         '| |', (SHADE(T(I,J)/TMAX), I = 2, NX, 2), '|'
      END DO
      PRINT '()'
      END

C     A character that darkens as F goes from 0 to 1.
      CHARACTER FUNCTION SHADE(F)
      IMPLICIT NONE
      DOUBLE PRECISION F
      INTEGER K
      CHARACTER*9 INK
      PARAMETER (INK = ' .:-=+*#@')
      K = 1 + INT(8.99D0*F)
      SHADE = INK(K:K)
      END
