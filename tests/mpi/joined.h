/* The tests of joined matrices. */
#ifndef KRC_TESTS_MPI_JOINED_H
#define KRC_TESTS_MPI_JOINED_H

#include "trial.h"

/* clang-format off */
#define EACH_TEST(DO) \
    DO(products_match_the_whole_matrix) \
    DO(one_call_gives_the_serial_answer) \
    DO(every_kind_of_m_works_on_blocks) \
    DO(named_methods_run_across_ranks) \
    DO(kit_serves_an_own_loop) \
    DO(null_spaces_span_the_ranks) \
    DO(an_approximation_is_joined_too) \
    DO(multigrid_keeps_its_steps) \
    DO(multigrid_has_an_exact_transpose) \
    DO(multigrid_takes_new_values) \
    DO(a_whole_flow_keeps_its_steps) \
    DO(equal_parts_hide_no_asymmetry) \
    DO(a_cut_may_leave_one_layer_of_a_body) \
    DO(a_rank_may_have_only_solid_cells) \
    DO(bad_ids_are_refused_everywhere) \
    DO(a_fault_on_one_rank_ends_the_call_on_all) \
    DO(a_failed_allocation_ends_the_call_on_all)
/* clang-format on */

#define DECLARE(name) void name(void);
EACH_TEST(DECLARE)

#endif
