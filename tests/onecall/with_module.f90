! The one call through the module: generic over the kinds, and over the ranks of the arrays.
program with_module
  use krc
  implicit none
  integer, parameter :: start(5) = [1, 3, 4, 5, 6], column(5) = [1, 2, 2, 3, 4]
  integer :: a(krc_nhandle), s(krc_nhandle), ipc(krc_pc_nipar), ipar(krc_nipar), info
  double precision :: rpc(krc_pc_nrpar), rpar(krc_nrpar), wrong(4)
  complex :: value(5), b(2, 2), x(2, 2), t(4)

  call plan(3)
  value = [(1, 0), (0, 1), (1, 0), (2, 0), (0, 4)]
  b = 4
  call krc_pc_defaults(ipc, rpc)
  call krc_defaults(ipar, rpar)
  call krc_csr_wrap(a, 4, 4, 1, start, column, value, info)
  call krc_solver_create(s, a, ipc, rpc, info)

  call krc_solve(s, b, x, ipar, rpar)
  call check(all(abs(reshape(x, [4]) - [(4, -4), (4, 0), (2, 0), (0, -1)]) < 1e-3), &
             'arrays of rank 2 in single complex')
  call krc_solve_t(s, reshape(b, [4]), t, ipar, rpar)
  call check(all(abs(t - [(4, 0), (4, 4), (2, 0), (0, 1)]) < 1e-3), 'the transpose is conjugate')
  call krc_solve(s, [1d0, 1d0, 1d0, 1d0], wrong, ipar, rpar)
  call check(ipar(krc_status) == krc_kit_precision, 'another precision is refused')
  call krc_solver_free(s)
  call krc_csr_free(a)
end program with_module
