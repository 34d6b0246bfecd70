/* The convergence plot: steps across, and the logarithm of the residuals up. */
#ifndef KRC_CLI_PLOT_H
#define KRC_CLI_PLOT_H

#include "cli/history.h"

/* An SVG picture. goal is the relative tolerance. */
void history_plot(FILE *to, const history *h, const char *title, const char *subtitle, double goal);

#endif
