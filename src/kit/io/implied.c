#include "kit/io/implied.h"
#include "kernels/memory.h"

#include <krc/constants.h>

#include <math.h>

typedef enum meaning { AS_WRITTEN, BY_FORTRAN, UNKNOWN } meaning;

static void note_style(implied *doubt, const reading *r, const format *f)
{
    const bool differs = r->as_written != r->by_fortran;
    if (r->has_point && !r->has_exponent) {
        doubt->has_scaled_fraction |= differs;
        doubt->has_padding |= r->is_padded;
        doubt->has_c_fraction |= !r->is_padded;
    } else if (differs && !r->has_exponent) {
        doubt->has_bare_digits = true;
        doubt->has_long_digits |= r->digits >= f->decimals;
    } else if (differs) {
        doubt->has_c_exponent |= r->digits == 1;
    }
}

bool krci_implied_note(const fields *list, implied *doubt, const reading *r, const entry_list *e,
                       size_t entry, int part)
{
    note_style(doubt, r, &list->layout);
    if (r->as_written == r->by_fortran)
        return true;
    if (doubt->count == 0) {
        doubt->first = *r;
        doubt->line = list->t->number;
    }
    for (; entry < e->count; entry++) {
        if (doubt->count == doubt->room) {
            doubt->room = 2 * doubt->room + 64;
            other_reading *larger = array_resized(doubt->at, doubt->room, sizeof *larger);
            if (!larger)
                return OUT_OF_MEMORY(list->t);
            doubt->at = larger;
        }
        doubt->at[doubt->count++] =
            (other_reading){entry * (size_t)e->parts + (size_t)part, fabs(r->by_fortran)};
    }
    return true;
}

/* Implied points were made for the F format, on cards whose digits reach the point. Under E, D and
 * G Fortran itself always writes a point, so a value without one comes from another program. */
static meaning meaning_of(const implied *doubt, const format *f)
{
    const bool is_short = doubt->has_bare_digits && !doubt->has_long_digits;
    if (f->is_fixed)
        return is_short || doubt->has_c_exponent ? UNKNOWN : BY_FORTRAN;
    if (!doubt->has_bare_digits && !doubt->has_c_exponent)
        return doubt->has_scaled_fraction && !doubt->has_padding ? UNKNOWN : BY_FORTRAN;
    const bool is_from_c = is_short || doubt->has_c_exponent || doubt->has_c_fraction;
    return is_from_c && !doubt->has_padding ? AS_WRITTEN : UNKNOWN;
}

static bool settle(const fields *list, const implied *doubt, entry_list *e)
{
    text *t = list->t;
    const int64_t option = t->options.implied_point;
    const meaning meant = option == KRC_AUTO ? meaning_of(doubt, &list->layout)
                          : option == 1      ? BY_FORTRAN
                                             : AS_WRITTEN;
    if (meant == UNKNOWN) {
        t->number = doubt->line;
        return AMBIGUOUS(t, KRC_FILE_IMPLIED_POINT,
                         "the %s are ambiguous: one stands as %g, but its format makes it %g by "
                         "Fortran's rules of the implied decimal point and the scale factor",
                         list->name, doubt->first.as_written, doubt->first.by_fortran);
    }
    krci_text_remark(t, "the %s are read %s, such as %g and not %g", list->name,
                     meant == BY_FORTRAN ? "by Fortran's rules" : "as C wrote them",
                     meant == BY_FORTRAN ? doubt->first.by_fortran : doubt->first.as_written,
                     meant == BY_FORTRAN ? doubt->first.as_written : doubt->first.by_fortran);
    for (size_t k = 0; meant == BY_FORTRAN && k < doubt->count; k++) {
        double *value = &e->value[doubt->at[k].place];
        *value = copysign(doubt->at[k].magnitude, *value);
        if (!isfinite(*value))
            return BROKEN(t, "its scale factor makes one of the %s too large", list->name);
    }
    return true;
}

bool krci_implied_settle(const fields *list, implied *doubt, entry_list *e)
{
    const bool settled = list->t->status == KRC_OK && (doubt->count == 0 || settle(list, doubt, e));
    free(doubt->at);
    return settled;
}
