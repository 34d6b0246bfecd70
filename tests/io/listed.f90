! What this compiler's WRITE(*,*) writes reads back.
program listed
  use krc
  implicit none
  integer, parameter :: dp = kind(1d0), n = 11
  character(len=*), parameter :: path = 'listed.tmp'
  integer :: file(KRC_NHANDLE), how(KRC_FILE_NIPAR), about(KRC_FILE_NIPAR), info, i
  character(len=256) :: cause
  real(dp) :: b(n), back(n)
  complex(dp) :: z(n), z_back(n)

  call plan(5)
  b = [(1d-200**(mod(i, 3) - 1)/3, i = 1, n)]
  z = cmplx(b, -2*b, dp)
  call krc_file_defaults(how)
  how(KRC_FILE_EXPECT) = KRC_FILE_VECTORS
  how(KRC_FILE_NROWS) = n

  ! Some compilers wrap lines so, and gfortran does not.
  open (1, file=path, status='replace')
  do i = 1, n, 3
    write (1, *) b(i:min(i + 2, n))
  end do
  call read_back
  call krc_file_column(file, 1, back, info)
  call check(info == KRC_OK .and. all(abs(back - b) <= 1d-15*b), 'wrapped lines are one vector')

  open (1, file=path, status='replace')
  write (1, *) z
  call read_back
  call krc_file_column(file, 1, z_back, info)
  call check(info == KRC_OK .and. all(abs(z_back - z) <= 1d-14*b), 'pairs in brackets are complex')

  open (1, file=path, status='replace')
  do i = 2, n
    write (1, *) i, i, z(i)
  end do
  call krc_file_defaults(how)
  how(KRC_FILE_EXPECT) = KRC_FILE_MATRIX
  call read_back
  call check(info == KRC_FILE_BROKEN .and. about(KRC_FILE_NEEDS) == KRC_FILE_BASE, &
             'triplets without a first row need their base')
  how(KRC_FILE_BASE) = 1
  call read_back
  call check(about(KRC_FILE_FORMAT) == KRC_TRIPLETS .and. about(KRC_FILE_NROWS) == n .and. &
             about(KRC_FILE_IS_COMPLEX) == 1, 'the base settles them')
  how = 0
  call read_back
  call check(info == KRC_FILE_BAD_OPTION, 'options that were never set are refused')
  open (1, file=path)
  close (1, status='delete')

contains

  subroutine read_back
    logical, save :: is_first = .true.
    close (1)
    if (.not. is_first) call krc_file_free(file)
    is_first = .false.
    call krc_file_read_as(file, path, how, about, cause, info)
  end subroutine read_back
end program listed
