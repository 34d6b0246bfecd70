/* What all of krc-solve shares: its ways out, memory, the clock and safe text. */
#ifndef KRC_CLI_COMMON_H
#define KRC_CLI_COMMON_H

#include <krc.h>

#include <stdbool.h>
#include <stdio.h>

enum { EXIT_SOLVED = 0, EXIT_UNSOLVED = 1, EXIT_BAD_INPUT = 2 };

/* The two systems: A x = b and Aᵀ t = c. */
enum { PRIMAL, ADJOINT };

/* Makes refuse print a JSON object too. */
void refuse_in_json(void);

/* Prints the message and exits with EXIT_BAD_INPUT. */
#ifdef __GNUC__
__attribute__((format(printf, 1, 2)))
#endif
_Noreturn void
refuse(const char *format, ...);

/* Refuses unless the status is KRC_OK. */
void require(int status, const char *subject);

/* OpenMP's library exits with 1 when it cannot start a thread, which would pass for a solve that
 * did not converge. While this guard is on, an exit that is not a refusal becomes one. */
void guard_against_thread_failure(bool on);

/* Zeroed, and never NULL. */
void *allocate(size_t count, size_t size);

double seconds(void);

/* A file name may hold any bytes. This writes it as text of that language. */
typedef enum { AS_PLAIN, AS_JSON, AS_XML } language;
void print_text(FILE *to, const char *text, language in);

#endif
