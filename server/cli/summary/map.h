/* One quantity over a sweep of two parameters, as shades of characters. */
#ifndef DTMM_SERVER_CLI_SUMMARY_MAP_H
#define DTMM_SERVER_CLI_SUMMARY_MAP_H

#include "server/cli/summary/plot.h"

/* `axes` is the `sweep` of the result, whose first axis goes across. The panel has a mark for each point. */
void map_print(screen *s, const json_t *axes, const panel *values);

#endif
