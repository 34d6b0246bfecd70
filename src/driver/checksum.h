/* Checksums of the saved state and of the caller's arrays. */
#ifndef KRC_DRIVER_CHECKSUM_H
#define KRC_DRIVER_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Fletcher's two running sums, four times interleaved. Changing any one word changes it. Format 1
 * of a checkpoint fixes its value on whole 8-byte words. */
static inline uint64_t checksum(const void *data, size_t bytes)
{
    enum { WAYS = 4 };
    uint64_t plain[WAYS] = {0}, weighted[WAYS] = {0}, word[WAYS];
    const char *from = data;

    for (; bytes >= sizeof word; bytes -= sizeof word, from += sizeof word) {
#pragma GCC unroll 4 /* so that the sums stay in registers */
        for (size_t k = 0; k < WAYS; k++) {
            memcpy(&word[k], from + k * sizeof *word, sizeof *word);
            weighted[k] += plain[k] += word[k];
        }
    }
    uint64_t sum = 1;
#pragma GCC unroll 4
    for (int k = 0; k < WAYS; k++)
        sum = sum * 0x100000001b3U + plain[k] + 2 * weighted[k];
    for (; bytes >= sizeof *word; bytes -= sizeof *word, from += sizeof *word) {
        memcpy(word, from, sizeof *word);
        sum = sum * 0x100000001b3U + *word;
    }
    for (; bytes > 0; bytes--)
        sum = sum * 0x100000001b3U + (unsigned char)*from++;
    return sum;
}

/* For a vector. The plain checksum misses two changes of sign, which cancel in the top bit. Here
 * each word is first folded, so that its top bits count in the lower half too. */
static inline uint64_t vector_checksum(const void *data, size_t bytes)
{
    enum { WAYS = 8 };
    uint64_t plain[WAYS] = {0}, weighted[WAYS] = {0}, word;
    const char *from = data;

    for (; bytes >= sizeof plain; bytes -= sizeof plain, from += sizeof plain) {
#pragma GCC unroll 8
        for (size_t k = 0; k < WAYS; k++) {
            memcpy(&word, from + k * sizeof word, sizeof word);
            weighted[k] += plain[k] += word ^ (word >> 32);
        }
    }
    uint64_t sum = 1;
    for (int k = 0; k < WAYS; k++)
        sum = (sum * 0x100000001b3U + plain[k]) * 0x100000001b3U + weighted[k];
    for (; bytes > 0; bytes--)
        sum = sum * 0x100000001b3U + (unsigned char)*from++;
    return sum;
}

#endif
