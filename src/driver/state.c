/* The state is copied in and out, because WORK has neither its type nor its alignment. A checksum
 * stands between whatever happened to the copy and the offsets in it. */
#include "driver/state.h"

#include "core/fingerprint.h"

#include <string.h>

enum { TICKET_MARK = 0x4b524354 /* "KRCT" */, FORMAT = 1 };

_Static_assert(sizeof(ticket) == sizeof((krc_result *)0)->ticket, "format 1 is 96 bytes");

#define QUOTED(token) #token
#define LETTER(suffix) ((uint32_t)QUOTED(suffix)[0])

/* Fletcher's two running sums, in four interleaved systems. Changing any one word changes it. */
static uint64_t checksum(const void *data, size_t bytes)
{
    enum { LANES = 4 };
    uint64_t plain[LANES] = {0}, weighted[LANES] = {0}, word[LANES];
    const char *from = data;

    for (; bytes >= sizeof word; bytes -= sizeof word, from += sizeof word) {
#pragma GCC unroll 4 /* so that the sums stay in registers */
        for (size_t k = 0; k < LANES; k++) {
            memcpy(&word[k], from + k * sizeof *word, sizeof *word);
            weighted[k] += plain[k] += word[k];
        }
    }
    uint64_t sum = 1;
#pragma GCC unroll 4
    for (int k = 0; k < LANES; k++)
        sum = sum * 0x100000001b3U + plain[k] + 2 * weighted[k];
    for (; bytes >= sizeof *word; bytes -= sizeof *word, from += sizeof *word) {
        memcpy(word, from, sizeof *word);
        sum = sum * 0x100000001b3U + *word;
    }
    return sum;
}

/* FNV-1a. */
static uint32_t hash(const char *name)
{
    uint32_t h = 2166136261U;
    while (*name)
        h = (h ^ (unsigned char)*name++) * 16777619U;
    return h;
}

static bool is_blank(const ticket *t)
{
    return t->mark == 0 && t->format == 0 && t->sum == 0;
}

krc_status ticket_read(const call *args, ticket *t)
{
    memcpy(t, args->result->ticket, sizeof *t);
    if (is_blank(t))
        return KRC_BAD_IDO;
    if (t->mark != TICKET_MARK || t->sum != checksum(t, offsetof(ticket, sum)))
        return KRC_DAMAGED_STATE;
    if (t->format > FORMAT)
        return KRC_NEWER_FORMAT;
    if (t->precision != LETTER(SUFFIX))
        return KRC_WRONG_PRECISION;
    if (t->method != hash(args->name))
        return KRC_WRONG_METHOD;
    return t->n == args->n ? KRC_OK : KRC_WRONG_SIZE;
}

static void stamp(const call *args, ticket *t)
{
    t->sum = checksum(t, offsetof(ticket, sum));
    memcpy(args->result->ticket, t, sizeof *t);
}

/* The private state is the options that are in use, then a run of the driver's bytes. */
enum {
    OPTION_BYTES = offsetof(krc_options, reserved),
    FIRST_SAVED = offsetof(driver, s.resume),
};

static size_t run_bytes(const call *args)
{
    return offsetof(driver, memory) - FIRST_SAVED + (args->method->memory + 7) / 8 * 8;
}

void ticket_write(const call *args, phase now, krc_action pending, krc_status refusal)
{
    ticket t = {.mark = TICKET_MARK,
                .format = FORMAT,
                .method = hash(args->name),
                .precision = LETTER(SUFFIX),
                .n = args->n,
                .need = args->result->need,
                .build = FINGERPRINT,
                .bytes = (uint32_t)(OPTION_BYTES + run_bytes(args)),
                .phase = now,
                .action = pending,
                .refusal = refusal};
    stamp(args, &t);
}

bool state_is_native(const call *args, const ticket *t)
{
    return t->build == FINGERPRINT && t->bytes == OPTION_BYTES + run_bytes(args);
}

krc_status state_load(driver *d, const ticket *t)
{
    const char *const saved = (const char *)d->s.work;
    if (d->args.lwork < t->need)
        return KRC_SHORT_WORK;
    if (!saved)
        return KRC_NULL_ARGUMENT;
    if (t->state_sum != checksum(saved, t->bytes))
        return KRC_DAMAGED_STATE;
    memcpy(&d->s.options, saved, OPTION_BYTES);
    memcpy((char *)d + FIRST_SAVED, saved + OPTION_BYTES, run_bytes(&d->args));
    return KRC_OK;
}

void state_save(driver *d, ticket *t)
{
    char *const saved = (char *)d->s.work;
    memcpy(saved, &d->s.options, OPTION_BYTES);
    memcpy(saved + OPTION_BYTES, (const char *)d + FIRST_SAVED, run_bytes(&d->args));
    t->state_sum = checksum(saved, t->bytes);
    t->action = (int32_t)d->s.request.action;
    stamp(&d->args, t);
}

void state_clear(driver *d)
{
    memset((char *)d + FIRST_SAVED, 0, run_bytes(&d->args));
}
