C     The cavity of main.f on any number of MPI ranks, with the solves
C     of joined.f.  It must reach the flow of the serial one call.
C
C     So that simple.f can stay as it is, every rank keeps the whole
C     fields and works out all the coefficients.  The library reads only
C     a rank's own rows, and a real code holds no more than those.
C
C       mpifort *.f ../simple.f ../onecall.f ../expect.f
C               $(pkg-config --cflags --libs krc-mpi)

      PROGRAM RANKS
      USE MPI
      IMPLICIT NONE
      INCLUDE '../simple.fi'
      INTEGER N, ITERS(2), CAP(3), STEPS(3), RANK, INFO
      PARAMETER (N = 32)
      DOUBLE PRECISION F((N + 2)**2,NFIELD,2), RES, OFF
      EXTERNAL ONECAL, JOINED
      SAVE F
      DATA CAP /2, 2, 8/, ITERS /2*1000/

      CALL MPI_INIT(INFO)
      CALL MPI_COMM_RANK(MPI_COMM_WORLD, RANK, INFO)
      CALL SIMPLE(ONECAL, N, CAP, F(1,1,1), ITERS(1), STEPS, RES)
      CALL ONEEND
      CALL SIMPLE(JOINED, N, CAP, F(1,1,2), ITERS(2), STEPS, RES)
      CALL ONEEND
      CALL MPI_FINALIZE(INFO)

      OFF = MAXVAL(ABS(F(:,EQU:EQV,2) - F(:,EQU:EQV,1)))
      IF (RANK .EQ. 0) PRINT 10, ITERS(2), ITERS(1), STEPS, OFF
      IF (RES .GT. TOL .OR. OFF .GT. 10*TOL) STOP 1
      IF (10*ITERS(2) .GT. 11*ITERS(1)) STOP 1
   10 FORMAT (I5, ' outer iterations, and', I5, ' on one rank'/
     &        3I6, ' steps for U, V and P'/
     &        1P, E9.1, ' is the most by which the velocities differ')
      END

C     The rows of that rank, out of NJ.  It may have none.
      SUBROUTINE STRIP(RANK, NJ, J1, J2)
      USE MPI
      IMPLICIT NONE
      INTEGER RANK, NJ, J1, J2, RANKS, INFO
      CALL MPI_COMM_SIZE(MPI_COMM_WORLD, RANKS, INFO)
      J1 = RANK*NJ/RANKS + 1
      J2 = (RANK + 1)*NJ/RANKS
      END

C     The code's own exchange: it gives each rank the others' rows.  The
C     library needs only those that lie beside a rank's own.
      SUBROUTINE SHARE(N, NJ, PHI)
      USE MPI
      IMPLICIT NONE
      INTEGER N, NJ, RANK, RANKS, J1, J2, INFO
      DOUBLE PRECISION PHI(0:N+1,0:N+1)
      CALL MPI_COMM_SIZE(MPI_COMM_WORLD, RANKS, INFO)
      DO 10 RANK = 0, RANKS - 1
         CALL STRIP(RANK, NJ, J1, J2)
         CALL MPI_BCAST(PHI(:,J1:J2), (N + 2)*(J2 - J1 + 1),
     &                  MPI_DOUBLE_PRECISION, RANK, MPI_COMM_WORLD,
     &                  INFO)
   10 CONTINUE
      END
