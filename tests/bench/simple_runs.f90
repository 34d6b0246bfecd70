! Times examples/simple with each form of its linear solves. simple.c starts it, as
!
!     simple_runs ROUNDS CLOCK [CELLS]
!
! where CLOCK is cpu or wall, and CELLS chooses one grid.
module simple_timing
  use, intrinsic :: iso_fortran_env, only: int64
  implicit none
  private
  public :: run, measured, counts_cpu_time

  type run
    double precision :: whole = huge(1d0), solves(3) = 0, residual = 0
    integer :: outer = 0, steps(3) = 0
  end type run

  abstract interface
    subroutine linear_solve(eq, n, ni, nj, ap, ae, aw, an, as, b, phi, res, cap, steps)
      integer, intent(in) :: eq, n, ni, nj, cap
      double precision, intent(in) :: ap(*), ae(*), aw(*), an(*), as(*), b(*)
      double precision, intent(inout) :: phi(*)
      double precision, intent(out) :: res
      integer, intent(out) :: steps
    end subroutine linear_solve
  end interface

  procedure(linear_solve) :: textbk, loops, onecal
  logical :: counts_cpu_time = .false.
  integer :: form_in_use
  double precision :: in_solves(3)

contains

  double precision function now()
    integer(int64) :: ticks, rate
    if (counts_cpu_time) then
      call cpu_time(now)
    else
      call system_clock(ticks, rate)
      now = dble(ticks)/dble(rate)
    end if
  end function now

  subroutine timed_solve(eq, n, ni, nj, ap, ae, aw, an, as, b, phi, res, cap, steps)
    integer, intent(in) :: eq, n, ni, nj, cap
    double precision, intent(in) :: ap(*), ae(*), aw(*), an(*), as(*), b(*)
    double precision, intent(inout) :: phi(*)
    double precision, intent(out) :: res
    integer, intent(out) :: steps
    procedure(linear_solve), pointer :: solve
    double precision :: start
    solve => textbk
    if (form_in_use == 2) solve => loops
    if (form_in_use == 3) solve => onecal
    start = now()
    call solve(eq, n, ni, nj, ap, ae, aw, an, as, b, phi, res, cap, steps)
    in_solves(eq) = in_solves(eq) + now() - start
  end subroutine timed_solve

  ! One run from rest, with form 1 (textbook), 2 (loops) or 3 (one call).
  type(run) function measured(form, n, pressure_cap, most_outer) result(r)
    integer, intent(in) :: form, n, pressure_cap, most_outer
    integer, parameter :: fields = 12, momentum_cap = 2
    double precision, allocatable :: f(:, :)
    double precision :: start
    external simple, oneend
    allocate (f((n + 2)**2, fields), source=0d0)
    form_in_use = form
    in_solves = 0
    r%outer = most_outer
    start = now()
    call simple(timed_solve, n, [momentum_cap, momentum_cap, pressure_cap], f, r%outer, r%steps, &
                r%residual)
    call oneend
    r%whole = now() - start
    r%solves = in_solves
  end function measured
end module simple_timing

program simple_runs
  use simple_timing
  implicit none
  character(len=16) :: word
  integer :: rounds, chosen

  call get_command_argument(1, word)
  read (word, *) rounds
  call get_command_argument(2, word)
  counts_cpu_time = word == 'cpu'
  call get_command_argument(3, word)
  chosen = 0
  if (word /= '') read (word, *) chosen

  print '(/a)', 'Each run starts from rest. A solve stops at a tenth of its first residual,'
  print '(a)', 'or at its cap: 2 steps for a velocity, and the number below for the pressure.'
  print '(a)', 'A run stops at a residual of 1e-5, or after the outer iterations shown.'
  print '(a)', 'The solves include set-up and updates. A speed is relative to the textbook''s.'
  print '(/a)', '| cells | cap | solves | outer | residual | steps u+v | steps p | u+v, s | p, s |&
      & run, s | speed of solves | speed of run |'
  print '(a)', repeat('| --- ', 12)//'|'
  call compare(32, 20, 1000, 10*rounds, [1, 2, 3])
  call compare(128, 20, 300, rounds, [1, 2, 3])
  call compare(128, 1000, 300, rounds, [1, 2, 3])
  call compare(512, 20, 100, rounds, [1, 3])
  call compare(512, 1000, 100, 1, [1, 3])

contains

  ! The forms take turns, so that a change in the machine's load falls on all of them.
  subroutine compare(n, cap, most_outer, runs, forms)
    integer, intent(in) :: n, cap, most_outer, runs, forms(:)
    character(len=8), parameter :: names(3) = ['textbook', 'loops   ', 'one call']
    type(run) :: best(3), r
    integer :: k, m, form
    if (chosen /= 0 .and. chosen /= n) return
    do k = 1, runs
      do m = 1, size(forms)
        form = forms(m)
        r = measured(form, n, cap, most_outer)
        if (r%whole < best(form)%whole) best(form) = r
      end do
    end do
    do m = 1, size(forms)
      form = forms(m)
      r = best(form)
      print '("|", 2(i5, " |"), 1x, a, " |", i5, " |", es8.1, " |", 2(i6, " |"), 3(f8.4, " |"), &
          &2(f6.2, " |"))', n, cap, names(form), r%outer, r%residual, sum(r%steps(:2)), &
          r%steps(3), sum(r%solves(:2)), r%solves(3), r%whole, sum(best(1)%solves)/sum(r%solves), &
          best(1)%whole/r%whole
    end do
  end subroutine compare
end program simple_runs
