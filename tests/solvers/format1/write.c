/* write FOLDER: wrote the states in this folder, built against commit e2c0129 in each precision.
 * They are the evidence that old checkpoints still open, so they must never be written again. */
#include "solve.h"

int main(int count, char **arguments)
{
    for (size_t k = 0; count == 2 && k < sizeof STORED / sizeof *STORED; k++) {
        static stored_solve s;
        scalar b[ORDER], c[ORDER];
        char path[999];
        memset(&s, 0, sizeof s);
        stored_rhs(b, c);
        krc_defaults(&s.options);
        s.options.basis = strcmp(STORED[k], "gmres") == 0 ? 4 : KRC_AUTO;
        s.options.first_block = strcmp(STORED[k], "saddle") == 0 ? FIRST_BLOCK : KRC_AUTO;
        while (stored_step(&s, STORED[k], b, MOST_WORK) && s.result.iters < (IS_SINGLE ? 5 : 12)) {
        }

        stored_path(path, sizeof path, arguments[1], STORED[k]);
        FILE *file = s.action == KRC_DONE ? NULL : fopen(path, "wb");
        if (!file)
            return 1;
        const size_t written =
            fwrite(&s, offsetof(stored_solve, work) + s.result.need * sizeof(scalar), 1, file);
        if (fclose(file) != 0 || written != 1)
            return 1;
    }
    return count != 2;
}
