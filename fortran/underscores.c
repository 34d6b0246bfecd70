/* Makes the link fail for a program that includes krc.fi and is compiled without underscores. Its
 * CALL KRC_DEFAULTS would reach the C function, which has other arguments.
 *
 * krc.fi has two COMMON blocks, which in such a program get the names below. An ELF linker refuses
 * a name that is thread-local in one object and not in another. Nothing reads them. */
#if defined(__ELF__) && defined(__GNUC__)

/* A definition draws this file out of the static library. */
_Thread_local int krc_needs_underscores;

/* The program would override a definition in the shared library, but not a reference. */
extern _Thread_local int krc_expects_underscores __attribute__((weak));

__attribute__((used)) static int *reference(void)
{
    return &krc_expects_underscores;
}

#else
typedef int nothing; /* a file may not be empty */
#endif
