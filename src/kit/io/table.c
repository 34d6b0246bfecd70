#include "kit/io/table.h"
#include "kernels/memory.h"
#include "kit/io/number.h"
#include "kit/io/words.h"

#include <math.h>
#include <string.h>

/* Repeat counts may add this many numbers, or the length that the caller expects, so that a few
 * bytes cannot ask for much memory. */
enum { MOST_REPEATED = 1 << 20 };

typedef struct number {
    double re, im;
    bool is_complex;
    bool is_whole; /* written with no point */
} number;

static bool grow(text *t, table *numbers)
{
    const size_t room = 2 * numbers->room + 64;
    double *re = array_resized(numbers->re, room, sizeof *re);
    numbers->re = re ? re : numbers->re;
    double *im = numbers->im ? array_resized(numbers->im, room, sizeof *im) : NULL;
    const bool has_grown = re && (im || !numbers->im);
    numbers->im = im ? im : numbers->im;
    if (!has_grown)
        return OUT_OF_MEMORY(t);
    numbers->room = room;
    return true;
}

static bool append(text *t, table *numbers, number n)
{
    if (numbers->count == numbers->room && !grow(t, numbers))
        return false;
    if (n.is_complex && !numbers->im && !(numbers->im = calloc(numbers->room, sizeof n.im)))
        return OUT_OF_MEMORY(t);
    if (numbers->im)
        numbers->im[numbers->count] = n.im;
    numbers->re[numbers->count++] = n.re;
    return true;
}

static bool start_row(text *t, table *numbers)
{
    if (numbers->nrows == numbers->row_room) {
        numbers->row_room = 2 * numbers->row_room + 64;
        table_row *larger = array_resized(numbers->row, numbers->row_room, sizeof *larger);
        if (!larger)
            return OUT_OF_MEMORY(t);
        numbers->row = larger;
    }
    numbers->row[numbers->nrows++] = (table_row){.start = numbers->count, .line = t->number};
    return true;
}

static bool ends_field(char c)
{
    return c == ' ' || c == '\0' || c == ',' || c == ';' || c == '"' || c == ')';
}

/* The field is cut out of the line for the message. */
static bool refuse_field(text *t, const char *field, const char *ends)
{
    const size_t length = strcspn(field, ends);
    if (length > 0)
        t->line[field - t->line + (ptrdiff_t)length] = '\0';
    return krci_refuse_number(t, field);
}

static bool is_imaginary_unit(const char *at)
{
    return (lower_case(*at) == 'i' || lower_case(*at) == 'j') && ends_field(at[1]);
}

/* Takes the "+2i" or " - 2i" that may follow a real part. Gives its end, or NULL. */
static const char *scan_imaginary_part(const char *at, double *value)
{
    const char *sign = past_blanks(at);
    if ((*sign != '+' && *sign != '-') || (sign > at && sign[1] != ' '))
        return NULL;
    numeral n;
    const char *end = krci_numeral_scan(&n, past_blanks(sign + 1));
    if (!end || !is_imaginary_unit(end))
        return NULL;
    *value = *sign == '-' ? -krci_numeral_value(&n) : krci_numeral_value(&n);
    return end + 1;
}

/* 1.5, or 1.5+2i as MATLAB, NumPy and PETSc write it. */
static bool take_bare(text *t, const char **cursor, number *n)
{
    numeral written;
    const char *end = krci_numeral_scan(&written, *cursor);
    *n = (number){.is_whole = !written.has_point};

    /* In 1.5+20i the digits after the sign are no exponent. */
    if (end && !ends_field(*end) && written.has_exponent && strchr("+-", *written.digits_end)) {
        const char *sign = written.digits_end;
        const long long power = strtoll(sign, NULL, 10);
        written.exponent -= llabs(power) < INT32_MAX ? power : 0;
        end = llabs(power) < INT32_MAX ? sign : NULL;
    }
    if (end) {
        const char *longer = scan_imaginary_part(end, &n->im);
        n->re = krci_numeral_value(&written);
        n->is_complex = longer != NULL;
        end = longer ? longer : end;
    }
    if (!end || !ends_field(*end) || !isfinite(n->re) || !isfinite(n->im))
        return refuse_field(t, *cursor, ",;\")");
    *cursor = end;
    return true;
}

/* (1.5,2) or (1.5+2j). Fortran may break the line at the comma. */
static bool take_bracketed(text *t, const char **cursor, number *n)
{
    const char *at = past_blanks(*cursor + 1);
    if (!take_bare(t, &at, n))
        return false;
    at = past_blanks(at);
    if (!n->is_complex && (*at == ',' || *at == ';')) {
        number second;
        at = past_blanks(at + 1);
        if (!*at && !(at = krci_next_data(t)))
            return BROKEN(t, "the file is truncated in the middle of a complex number");
        at = past_blanks(at);
        if (!take_bare(t, &at, &second))
            return false;
        *n = (number){.re = n->re, .im = second.re, .is_complex = !second.is_complex};
        at = past_blanks(at);
    }
    if (!n->is_complex || *at != ')')
        return BROKEN(t, "a bracket should hold a complex number, such as (1.5,-2.0)");
    *cursor = at + 1;
    return true;
}

/* The count before 3*0.0, or 1. */
static bool take_repeat(text *t, table *numbers, const char **cursor, size_t *repeat)
{
    const char *star = *cursor;
    double count = 0;
    for (; is_digit(*star); star++)
        count = 10 * count + (*star - '0');
    *repeat = 1;
    if (*star != '*' || count == 0 || ends_field(star[1]) || star[1] == '*')
        return true;
    const double most = fmax(MOST_REPEATED, (double)t->options.nrows);
    if ((double)numbers->repeated + count > most)
        return krci_text_fail(t, KRC_FILE_TOO_LARGE,
                              "the repeat counts exceed the limit of %.0f numbers", most);
    *repeat = (size_t)count;
    numbers->repeated += *repeat;
    *cursor = star + 1;
    return true;
}

static bool take_field(text *t, table *numbers, const char **cursor, number *n)
{
    const bool is_quoted = **cursor == '"';
    const char *const field = is_quoted ? past_blanks(*cursor + 1) : *cursor, *at = field;
    size_t repeat;
    if (!take_repeat(t, numbers, &at, &repeat) ||
        !(*at == '(' ? take_bracketed : take_bare)(t, &at, n))
        return false;
    if (is_quoted && *(at = past_blanks(at)) == '"')
        at++;
    else if (is_quoted)
        return BROKEN(t, *at == ',' ? "a number in quotes has a comma: write decimal points"
                                    : "a quotation mark is not closed after its number");
    if (*at && !strchr(" ,;", *at) && !(*at == '(' && at[-1] == ')'))
        return BROKEN(t, "\"%.30s\" stands where a number should end", at);
    numbers->has_point |= !n->is_whole;
    *cursor = at;
    for (; repeat > 0; repeat--)
        if (!append(t, numbers, *n))
            return false;
    return true;
}

/* Between semicolons a comma is a decimal one, and becomes a point. */
static bool convert_decimal_commas(text *t, table *numbers)
{
    const size_t length = strcspn(t->line, "#%!(");
    const char *semicolon = memchr(t->line, ';', length);
    if (!semicolon || t->line[length] == '(' || is_spent(semicolon + 1))
        return true;
    const bool has_point =
        (numbers->has_point && !numbers->has_decimal_comma) || memchr(t->line, '.', length);
    for (size_t k = 0; k < length; k++)
        if (t->line[k] == ',') {
            t->line[k] = '.';
            numbers->has_decimal_comma = true;
        }
    return !(has_point && numbers->has_decimal_comma) ||
           BROKEN(t, "the numbers have both points and commas: write decimal points alone");
}

/* The gaps between the fields of a line, which tell a comma that separates from a decimal one. */
typedef struct gaps {
    size_t commas, tight_commas; /* the latter between two digits */
    bool has_bare_blank, has_padded_comma;
    bool last_is_tight;
} gaps;

/* Moves to the next field, or to where the line is spent. */
static bool take_gap(text *t, const char **cursor, gaps *g)
{
    const char *at = past_blanks(*cursor), mark = *at;
    const char *next = mark == ',' || mark == ';' ? past_blanks(at + 1) : at;
    const char *rest = next + strspn(next, " ,;");
    if (!is_spent(rest)) {
        if (rest > next)
            return BROKEN(t, "a field is empty: write 0 if that is meant");
        g->last_is_tight =
            mark == ',' && next == *cursor + 1 && is_digit(at[-1]) && is_digit(*next);
        g->commas += mark == ',';
        g->tight_commas += g->last_is_tight;
        g->has_padded_comma |= mark == ',' && next > *cursor + 1;
        g->has_bare_blank |= next == at;
    }
    *cursor = rest;
    return true;
}

bool krci_table_add_line(text *t, table *numbers)
{
    if (strchr(t->line, ';') && !convert_decimal_commas(t, numbers))
        return false;
    const char *at = t->line + strspn(t->line, " ,;");
    if (is_spent(at))
        return true;
    if (!start_row(t, numbers))
        return false;

    gaps g = {0};
    number before = {0}, last = {0};
    while (!is_spent(at)) {
        before = last;
        if (!take_field(t, numbers, &at, &last) || !take_gap(t, &at, &g))
            return false;
    }
    table_row *row = &numbers->row[numbers->nrows - 1];
    row->width = numbers->count - row->start;

    const bool ends_in_decimal = g.last_is_tight && before.is_whole && last.is_whole &&
                                 (row->width == 2 || g.has_padded_comma);
    if ((g.tight_commas > 0 && g.has_bare_blank) ||
        (ends_in_decimal && !numbers->has_separating_comma))
        return BROKEN(t,
                      "a field is missing, or a number has a comma inside: write decimal points, "
                      "and no commas between thousands");
    numbers->has_separating_comma |= g.commas > 0;
    return true;
}

void krci_table_free(table *numbers)
{
    free(numbers->re);
    free(numbers->im);
    free(numbers->row);
}

size_t krci_table_uneven_row(const table *numbers, size_t first)
{
    size_t k = first;
    while (k < numbers->nrows && numbers->row[k].width == numbers->row[first].width)
        k++;
    return k;
}

bool krci_table_as_dense(text *t, const table *numbers, size_t start, size_t ncols, entry_list *e)
{
    const size_t count = numbers->count - start;
    *e = (entry_list){
        .nrows = (int64_t)(count / ncols), .ncols = (int64_t)ncols, .parts = numbers->im ? 2 : 1};
    for (size_t k = 0; k < count; k++) {
        const double value[2] = {numbers->re[start + k], numbers->im ? numbers->im[start + k] : 0};
        if (!krci_add_entry(t, e, (int64_t)(k / ncols), (int64_t)(k % ncols), value))
            return false;
    }
    return true;
}
