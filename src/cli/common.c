#define _POSIX_C_SOURCE 200809L
#include "cli/common.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static bool wants_json, is_guarded;

void refuse_in_json(void)
{
    wants_json = true;
}

static void print_refusal(const char *message)
{
    fputs("krc-solve: ", stderr);
    print_text(stderr, message, AS_PLAIN);
    fputc('\n', stderr);
    if (wants_json) {
        fputs("{\"status\": \"bad_input\", \"message\": \"", stdout);
        print_text(stdout, message, AS_JSON);
        puts("\"}");
    }
}

void refuse(const char *format, ...)
{
    char message[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    print_refusal(message);
    is_guarded = false;
    exit(EXIT_BAD_INPUT);
}

static void at_exit(void)
{
    if (!is_guarded)
        return;
    print_refusal("the threads cannot be started: give a smaller --threads, or raise the limits on "
                  "processes and memory");
    fflush(stdout);
    _Exit(EXIT_BAD_INPUT);
}

void guard_against_thread_failure(bool on)
{
    is_guarded = on && atexit(at_exit) == 0;
}

void require(int status, const char *subject)
{
    if (status != KRC_OK)
        refuse("%s: %s", subject, krc_status_message(status));
}

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        refuse("out of memory: %.3g GB more are needed", 1e-9 * (double)count * (double)size);
    return memory;
}

double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The bytes of the UTF-8 character here, or 0 if it is malformed or XML forbids it. */
static int character_length(const unsigned char *at)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const int length = *at < 0x80 ? 1 : *at < 0xc0 ? 0 : *at < 0xe0 ? 2 : *at < 0xf0 ? 3 : 4;
    uint32_t code = *at & (length == 1 ? 0x7f : 0xff >> length);
    for (int k = 1; k < length; k++) {
        if ((at[k] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[k] & 0x3f);
    }
    const bool valid = code >= least[length] && code <= 0x10ffff && code >> 11 != 0xd800 >> 11;
    return valid && (code | 1) != 0xffff ? length : 0;
}

void print_text(FILE *to, const char *text, language in)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        const int length = character_length(at);
        if (in == AS_JSON && (*at == '"' || *at == '\\')) {
            fprintf(to, "\\%c", *at);
        } else if (in == AS_JSON && *at < ' ') {
            fprintf(to, "\\u%04x", *at);
        } else if (length == 0 || *at < ' ') {
            fputs(in == AS_PLAIN ? "?" : "\xef\xbf\xbd", to);
        } else if (in == AS_XML && strchr("<>&\"'", *at)) {
            fputs(*at == '<'   ? "&lt;"
                  : *at == '>' ? "&gt;"
                  : *at == '&' ? "&amp;"
                  : *at == '"' ? "&quot;"
                               : "&apos;",
                  to);
        } else {
            fwrite(at, 1, (size_t)length, to);
            at += length - 1;
        }
    }
}
