typed_tests += tests/kit/layouts.c

if HAVE_FORTRAN
TESTS += tests/kit/layouts_module
check_PROGRAMS += tests/kit/layouts_module
endif
tests_kit_layouts_module_SOURCES = tests/kit/layouts_module.f90 tests/fortran/tap.f90
