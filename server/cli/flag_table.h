/* The flags as data. A new setting is a field in base/settings.h, a row in flag_table.c and a row in the
 * manual. */
#ifndef DTMM_SERVER_CLI_FLAG_TABLE_H
#define DTMM_SERVER_CLI_FLAG_TABLE_H

#include "server/cli/commands.h"

/* How a value is written, and the type of its field. */
typedef enum {
    FLAG_COUNT,   /* size_t */
    FLAG_BYTES,   /* size_t */
    FLAG_SECONDS, /* double */
    FLAG_TEXT,    /* const char * */
    FLAG_LIST,    /* word_lists */
    FLAG_LOG,     /* log_choice */
    FLAG_SWITCH   /* bool */
} flag_kind;

typedef struct {
    const char *name, *placeholder; /* without a name, the row is a heading and has only `help` */
    flag_kind kind;
    unsigned offset;   /* in settings */
    unsigned commands; /* those that take it, and the traits below */
    double least, most;
    const char *help;
    const char *otherwise; /* the default in words, where it depends on the machine or there is none */
} flag;

/* Traits of a flag, as further bits beside its commands. */
enum { FLAG_WITHOUT_VARIABLE = 8, FLAG_NEEDS_EQUATION = 16 };

enum { MOST_FLAG_ROWS = 96 };

extern const flag FLAGS[];
extern const size_t FLAG_ROWS;

settings default_settings(void);

#endif
