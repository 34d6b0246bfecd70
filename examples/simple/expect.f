C     Stops at any bad status.  For SIMPLE the step limit is not one.
      SUBROUTINE EXPECT(STATUS)
      IMPLICIT NONE
      INCLUDE 'krc.fi'
      INTEGER STATUS
      CHARACTER*100 TEXT
      IF (STATUS .EQ. KRC_OK .OR. STATUS .EQ. KRC_CONVERGED .OR.
     &    STATUS .EQ. KRC_STEP_LIMIT) RETURN
      CALL KRC_MESSAGE(STATUS, TEXT)
      PRINT *, TEXT
      STOP 1
      END
