#include "server/cli/summary/report.h"

cell outcome_label(const json_t *outcome)
{
    cell label = {""};
    const char *name;
    json_t *swept;
    json_object_foreach(json_object_get(outcome, "parameters"), name, swept) label = cell_format(
        "%s%s%s = %s", label.text, *label.text ? ", " : "", name, numbers_exact(numbers_of(swept)).text);
    return label;
}
