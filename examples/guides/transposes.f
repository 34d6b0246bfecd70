C     The dot test passes the right transposes, and names the wrong.
C
C     gfortran transposes.f heat.f sip.f demand.f \
C         $(pkg-config --cflags --libs krc)

      PROGRAM TRANSP
      IMPLICIT NONE
      INCLUDE 'krc.fi'
      INCLUDE 'heat.fi'
      DOUBLE PRECISION ALPHA(3), PHI(N)
      INTEGER TEST
      EXTERNAL AMUL, ATMUL, MSOLVE, MTSOLV, DTSOLV, SWAPPD
      DATA ALPHA /1D-2, 1D0, 1D0/

      CALL COEFS(ALPHA, PHI)
      CALL SIP(0.9D0)
      CALL DEMAND(TEST('SIP', ATMUL, MTSOLV), KRC_STEP_LIMIT)
      CALL DEMAND(TEST('arrays exchanged', SWAPPD, MTSOLV),
     &            KRC_A_NOT_TRANSPOSE)
      CALL DEMAND(TEST('M in place of M''', ATMUL, MSOLVE),
     &            KRC_M_NOT_TRANSPOSE)
      CALL SIP(0D0)
      CALL DEMAND(TEST('ILU(0) by its pivots', ATMUL, DTSOLV),
     &            KRC_STEP_LIMIT)
      END

C     The status of a dot test with these two routines as transposes.
      INTEGER FUNCTION TEST(TITLE, ATMUL, MTSOLV)
      IMPLICIT NONE
      INCLUDE 'krc_arrays.fi'
      INCLUDE 'heat.fi'
      CHARACTER*(*) TITLE
      EXTERNAL ATMUL, MTSOLV
      INTEGER LWORK
      PARAMETER (LWORK = 14*N + 1024)
      DOUBLE PRECISION X(N), WORK(LWORK)
      SAVE WORK

      PRINT '(1X, A)', TITLE
C     [test]
      CALL KRC_DEFAULTS(IPAR, RPAR)
      IPAR(KRC_PRECOND) = KRC_RIGHT
      IPAR(KRC_DOT_TEST) = 1
      IPAR(KRC_MAXIT) = 0
      IDO = KRC_START
   10 CALL QMR_RC(IDO, N, B, X, IPAR, RPAR, WORK, LWORK, IPTR)
      IF (IDO .EQ. KRC_MATVEC) THEN
         CALL AMUL(WORK(IPTR(1)), WORK(IPTR(2)))
      ELSE IF (IDO .EQ. KRC_MATVEC_T) THEN
         CALL ATMUL(WORK(IPTR(1)), WORK(IPTR(2)))
      ELSE IF (IDO .EQ. KRC_MSOLVE) THEN
         CALL MSOLVE(WORK(IPTR(1)), WORK(IPTR(2)))
      ELSE IF (IDO .EQ. KRC_MSOLVE_T) THEN
         CALL MTSOLV(WORK(IPTR(1)), WORK(IPTR(2)))
      END IF
      IF (IDO .NE. KRC_DONE) GO TO 10
      PRINT '(1P, 2E12.1)', RPAR(KRC_A_DEFECT), RPAR(KRC_M_DEFECT)
C     [/test]
      TEST = IPAR(KRC_STATUS)
      END

C     The usual mistake: east changes places with west, and north with
C     south, but the coefficients are still those of this cell.
      SUBROUTINE SWAPPD(X, Y)
      IMPLICIT NONE
      INCLUDE 'heat.fi'
      DOUBLE PRECISION X(0:NI+1,0:NJ+1), Y(0:NI+1,0:NJ+1)
      INTEGER I, J
      CALL CLEAR(Y)
      DO J = 1, NJ
         DO I = 1, NI
            Y(I,J) = AP(I,J)*X(I,J)
     &             - AW(I,J)*X(I+1,J) - AE(I,J)*X(I-1,J)
     &             - AS(I,J)*X(I,J+1) - AN(I,J)*X(I,J-1)
         END DO
      END DO
      END
