/* The reference's table of workspaces, which callers copy into their declarations. */
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_LENGTH = 512, ORDER = 100000, CELLS = 6 };

/* The column of each side. The first column has the methods, and the last the fixed part. */
static const struct {
    krc_side side;
    int column;
} SIDES[] = {{KRC_NONE, 1}, {KRC_RIGHT, 2}, {KRC_LEFT, 2}, {KRC_SPLIT, 3}, {KRC_SYMMETRIC, 4}};

/* Cuts a row of the table at its bars. */
static bool split_row(char *line, char *cell[CELLS])
{
    int count = 0;
    for (char *bar = strchr(line, '|'); bar && bar[1] != '\n'; bar = strchr(bar + 1, '|')) {
        if (count == CELLS)
            return false;
        *bar = '\0';
        cell[count++] = bar + 1;
    }
    return count == CELLS;
}

/* An empty cell stands for a side that the method refuses. */
static void check_row(const krc_method *method, char *const cell[CELLS])
{
    for (size_t k = 0; k < COUNT(SIDES); k++) {
        const size_t vectors = strtoul(cell[SIDES[k].column], NULL, 10);
        const size_t stated = vectors * ORDER + strtoul(cell[CELLS - 1], NULL, 10);
        PUBLIC(krc_request) rq = {.action = KRC_START};
        krc_options options;
        krc_result result;
        krc_defaults(&options);
        options.precond = SIDES[k].side;
        PUBLIC(krc_iterate)
        (method, &rq, ORDER, NULL, NULL, NULL, NULL, &options, NULL, KRC_QUERY, &result);
        CHECK(vectors == 0 ? result.status == KRC_BAD_PRECOND
                           : result.status == KRC_OK && result.need <= stated,
              "%s, side %d: %s, needs %zu of %zu", method->name, (int)SIDES[k].side,
              krc_status_name(result.status), (size_t)result.need, stated);
    }
}

TEST(the_manual_states_a_workspace_that_is_enough_for_each_method_and_side)
{
    const char *const top = getenv("top_srcdir");
    char line[LINE_LENGTH], name[LINE_LENGTH], *cell[CELLS];
    (void)snprintf(line, sizeof line, "%s/doc/reference.md", top ? top : ".");
    FILE *const page = fopen(line, "r");
    if (!CHECK(page != NULL, "cannot read %s", line))
        return;

    const krc_method *method;
    for (size_t k = 0; (method = krc_method_at(k)); k++) {
        int rows = 0;
        (void)snprintf(name, sizeof name, "`%s`", method->name);
        rewind(page);
        while (fgets(line, sizeof line, page))
            if (split_row(line, cell) && strstr(cell[0], name)) {
                check_row(method, cell);
                rows++;
            }
        CHECK(rows == 1, "%s has %d rows", method->name, rows);
    }
    (void)fclose(page);
}
