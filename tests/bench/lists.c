/* Which problems each section runs. */
#include "bench.h"

#include <string.h>

static problem gentle_box(int m)
{
    return box_problem(m, 10);
}

static problem windy_box(int m)
{
    return box_problem(m, 100);
}

static problem scalar_mesh(int m)
{
    return mesh_problem(m, 1, false);
}

static problem shuffled_mesh(int m)
{
    return mesh_problem(m, 1, true);
}

static problem block_mesh(int m)
{
    return mesh_problem(m, 5, false);
}

static problem shuffled_block_mesh(int m)
{
    return mesh_problem(m, 5, true);
}

const named_problem LARGE_PROBLEMS[] = {
    {"box10", gentle_box, 100}, {"box100", windy_box, 100}, {"blocks", block_mesh, 30}, {0}};

/* Those on which incomplete factors need hundreds of steps. */
const named_problem HARD_PROBLEMS[] = {
    {"bubbles", bubbles_problem, 100}, {"swirl", swirl_problem, 700},
    {"vortex", vortex_problem, 1000},  {"layer", layer_problem, 500},
    {"big-mesh", scalar_mesh, 50},     {0}};

const named_problem OTHER_PROBLEMS[] = {{"plane", plane_problem, 400},
                                        {"wide", wide_stencil_problem, 50},
                                        {"mesh", scalar_mesh, 36},
                                        {"shuffled", shuffled_mesh, 36},
                                        {"shuffled-blocks", shuffled_block_mesh, 20},
                                        {0}};

bool is_wanted(const settings *s, const char *name)
{
    return !s->only || strcmp(s->only, name) == 0;
}
