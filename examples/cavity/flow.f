C     The Navier-Stokes equations for the stream function psi and the
C     vorticity w, in central differences:
C
C       -Laplacian(psi) = w             u = dpsi/dy,  v = -dpsi/dx
C       -Laplacian(w) + Re (u dw/dx + v dw/dy) = 0
C
C     On a wall psi = 0, and Thom's formula ties w to the wall's speed,
C     which counts clockwise.  The corners take no part, and stay 0.

      BLOCK DATA LAYOUT
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      INTEGER UP, DOWN, TOP
      PARAMETER (UP = M + 1, DOWN = -UP, TOP = NODES - M)
      DATA ARM /DOWN, -1, 0, 1, UP/
      DATA FIRST /TOP, UP, 1, 1/, ALONG /1, UP, 1, UP/
      DATA INWARD /SOUTH, WEST, NORTH, EAST/
      END

C     R is the residual of the flow Q.
      SUBROUTINE RESID(SPEED, Q, R)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION SPEED(4), Q(2,NODES), R(2,NODES), DX(2), DY(2)
      INTEGER I, J, K, V, W
      DO K = 1, NODES
         R(PSI,K) = Q(PSI,K)
         R(VOR,K) = Q(VOR,K)
      END DO
      DO J = 1, M - 1
         DO I = 1, M - 1
            K = 1 + I + J*ARM(NORTH)
            DO V = PSI, VOR
               R(V,K) = 4*Q(V,K) - Q(V,K-1) - Q(V,K+1)
     &                - Q(V,K+ARM(SOUTH)) - Q(V,K+ARM(NORTH))
            END DO
            CALL DIFFS(Q, K, DX, DY)
            R(PSI,K) = R(PSI,K) - Q(VOR,K)
            R(VOR,K) = R(VOR,K) + RE*(DY(PSI)*DX(VOR) - DX(PSI)*DY(VOR))
         END DO
      END DO
      DO W = 1, 4
         DO I = 1, M - 1
            K = FIRST(W) + I*ALONG(W)
            R(VOR,K) = R(VOR,K) + 2*Q(PSI,K+ARM(INWARD(W)))
     &               + 2*H*SPEED(W)
         END DO
      END DO
      END

C     A(E,V,L,K) is the derivative of equation E at node K with respect
C     to unknown V at the end of arm L.
      SUBROUTINE JACOB(Q, A)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION Q(2,NODES), A(2,2,5,NODES), DX(2), DY(2), S, T
      DOUBLE PRECISION LAPLAC(5), BYDX(5), BYDY(5)
      INTEGER I, J, K, L, W
      DATA LAPLAC /-1, -1, 4, -1, -1/
      DATA BYDX /0, -0.5D0, 0, 0.5D0, 0/, BYDY /-0.5D0, 0, 0, 0, 0.5D0/
      CALL BUNIT(A)
      DO J = 1, M - 1
         DO I = 1, M - 1
            K = 1 + I + J*ARM(NORTH)
            CALL DIFFS(Q, K, DX, DY)
            DO L = 1, 5
               S = RE*BYDX(L)
               T = RE*BYDY(L)
               A(PSI,PSI,L,K) = LAPLAC(L)
               A(VOR,PSI,L,K) = T*DX(VOR) - S*DY(VOR)
               A(VOR,VOR,L,K) = LAPLAC(L) + S*DY(PSI) - T*DX(PSI)
            END DO
            A(PSI,VOR,HERE,K) = -1
         END DO
      END DO
      DO W = 1, 4
         DO I = 1, M - 1
            A(VOR,PSI,INWARD(W),FIRST(W)+I*ALONG(W)) = 2
         END DO
      END DO
      END

C     H times the x- and y-derivatives of both unknowns at node K.
      SUBROUTINE DIFFS(Q, K, DX, DY)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION Q(2,NODES), DX(2), DY(2)
      INTEGER K, V
      DO V = PSI, VOR
         DX(V) = (Q(V,K+ARM(EAST)) - Q(V,K+ARM(WEST))) / 2
         DY(V) = (Q(V,K+ARM(NORTH)) - Q(V,K+ARM(SOUTH))) / 2
      END DO
      END

C     Output K is C'Q.  The drag on a wall is the integral of -w/Re
C     along it, and a probe reads psi, or its central difference.
      SUBROUTINE WEIGHT(K, C)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION C(2,NODES)
      INTEGER K, I, W
      DO I = 1, NODES
         C(PSI,I) = 0
         C(VOR,I) = 0
      END DO
      IF (K .LE. 2) THEN
         W = BOTTOM
         IF (K .EQ. 2) W = RIGHT
         DO I = 1, M - 1
            C(VOR,FIRST(W)+I*ALONG(W)) = -1 / (RE*H)
         END DO
      ELSE IF (K .EQ. 3) THEN
         C(PSI,(NODES+1)/2) = 1
      ELSE
         I = 1 + M/2 + 3*M/4*ARM(NORTH)
         C(PSI,I+ARM(NORTH)) = 1 / (2*H)
         C(PSI,I+ARM(SOUTH)) = -1 / (2*H)
      END IF
      END

      DOUBLE PRECISION FUNCTION OUTPUT(K, Q)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION Q(N), C(N), DOT
      INTEGER K
      SAVE C
      CALL WEIGHT(K, C)
      OUTPUT = DOT(C, Q)
      END

C     [gradient]
C     d output / d SPEED = -T' dR/dSPEED.  A speed enters R only through
C     the term 2*H*SPEED(W) in the vorticity equations of its wall.
      SUBROUTINE SENS(T, GRAD)
      IMPLICIT NONE
      INCLUDE 'grid.fi'
      DOUBLE PRECISION T(2,NODES), GRAD(4)
      INTEGER I, W
      DO W = 1, 4
         GRAD(W) = 0
         DO I = 1, M - 1
            GRAD(W) = GRAD(W) - 2*H*T(VOR,FIRST(W)+I*ALONG(W))
         END DO
      END DO
      END
C     [/gradient]
