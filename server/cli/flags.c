#include "server/cli/flags.h"

#include "api/read/names.h"
#include "server/cli/flag_table.h"
#include "server/cli/operands.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *suffix;
    double size;
} unit;

static const unit BYTE_UNITS[] = {{"GiB", 1 << 30}, {"MiB", 1 << 20}, {"KiB", 1 << 10}, {"Gi", 1 << 30},
                                  {"Mi", 1 << 20},  {"Ki", 1 << 10},  {"G", 1 << 30},   {"M", 1 << 20},
                                  {"K", 1 << 10},   {"GB", 1e9},      {"MB", 1e6},      {"kB", 1e3},
                                  {NULL, 0}};
static const unit TIME_UNITS[] = {{"ms", 1e-3}, {"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86400}, {NULL, 0}};

/* NaN if it is not a number with one of the units, or none. */
static double read_number(const char *text, const unit *units)
{
    char *end = NULL;
    const double number = strtod(text, &end);
    if (end == text)
        return NAN;
    for (; *end && units && units->suffix; units++)
        if (strcasecmp(end, units->suffix) == 0)
            return number * units->size;
    return *end ? NAN : number;
}

/* `source` names the flag or the variable. */
static bool set_number(void *field, const flag *f, const char *source, const char *text, error_text *why)
{
    const bool is_time = f->kind == FLAG_SECONDS, is_size = f->kind == FLAG_BYTES;
    const double number = read_number(text, is_time ? TIME_UNITS : is_size ? BYTE_UNITS : NULL);
    if (!(number >= f->least && number <= f->most) || (f->kind == FLAG_COUNT && number != floor(number)))
        return error_set(why, "%s takes %s from %.10g to %.10g, not \"%s\"", source,
                         is_time   ? "seconds (or a time such as 5m)"
                         : is_size ? "bytes (or a size such as 64MiB)"
                                   : "a whole number",
                         f->least, f->most, text);
    if (is_time)
        *(double *)field = number;
    else
        *(size_t *)field = (size_t)number;
    return true;
}

static bool set_log_choice(log_choice *choice, const char *source, const char *text, error_text *why)
{
    static const char *const NAMES[] = {"all", "problems", "none"};
    for (*choice = LOG_ALL; *choice <= LOG_NONE; ++*choice)
        if (strcmp(text, NAMES[*choice]) == 0)
            return true;
    return error_set(why, "%s takes all, problems or none, not \"%s\"", source, text);
}

static bool set_flag(settings *set, const flag *f, const char *source, const char *text, error_text *why)
{
    void *field = (char *)set + f->offset;
    word_lists *lists = field;
    switch (f->kind) {
    case FLAG_TEXT:
        *(const char **)field = text;
        return *text || error_set(why, "%s needs a value", source);
    case FLAG_LIST:
        if (lists->count == MOST_WORDS)
            return error_set(why, "%s is given too often; separate its values by commas", source);
        lists->values[lists->count++] = text;
        return true;
    case FLAG_LOG:
        return set_log_choice(field, source, text, why);
    case FLAG_SWITCH:
        *(bool *)field = strcmp(text, "1") == 0 || strcasecmp(text, "true") == 0;
        return *(bool *)field || strcmp(text, "0") == 0 || strcasecmp(text, "false") == 0 ||
               error_set(why, "%s takes true or false, not \"%s\"", source, text);
    default:
        return set_number(field, f, source, text, why);
    }
}

/* An empty variable counts as unset. So does DTMM_PORT=tcp://..., which Kubernetes gives every pod once a
 * Service is named dtmm. */
static bool read_variable(settings *set, const flag *f, error_text *why)
{
    char name[64];
    (void)snprintf(name, sizeof name, "DTMM_%s", f->name + strlen("--"));
    for (char *c = name; *c; c++)
        *c = *c == '-' ? '_' : (char)toupper(*c);
    const char *text = getenv(name);
    return !text || !*text || (f->kind == FLAG_COUNT && strncmp(text, "tcp://", strlen("tcp://")) == 0) ||
           set_flag(set, f, name, text, why);
}

/* `argument` is --NAME or --NAME=VALUE. The value is never quoted, since it may be a secret. */
static const flag *find_flag(const char *argument, command which, error_text *why)
{
    char given[64];
    (void)snprintf(given, sizeof given, "%.*s", (int)strcspn(argument, "="), argument);
    const char *known[MOST_FLAG_ROWS];
    size_t count = 0;
    for (const flag *f = FLAGS; f < FLAGS + FLAG_ROWS; f++) {
        if (!f->name)
            continue;
        known[count++] = f->name;
        if (strcmp(f->name, given) != 0)
            continue;
        if (f->commands & which)
            return f;
        error_set(why, "%s belongs to dtmm %s", given, f->commands & COMMAND_SERVE ? "serve" : "solve");
        return NULL;
    }
    error_set(why, "there is no flag %s. %s", given, names_advise(given, known, count).text);
    return NULL;
}

static bool add_operand(settings *set, command which, const char *argument, error_text *why)
{
    word_lists *operands = &set->typed.statements;
    if (which != COMMAND_SOLVE)
        return error_set(why, "an argument belongs to no flag; see dtmm --help");
    if (operands->count == MOST_WORDS)
        return error_set(why, "there are too many arguments; join statements by commas, within quotes");
    operands->values[operands->count++] = argument;
    return true;
}

static bool read_arguments(settings *set, command which, char *const *arguments, bool *given, error_text *why)
{
    bool flags_ended = false;
    for (const char *argument; (argument = *arguments++);) {
        if (!flags_ended && strcmp(argument, "--") == 0) {
            flags_ended = true;
            continue;
        }
        if (flags_ended || !operand_is_flag(argument)) {
            if (!add_operand(set, which, argument, why))
                return false;
            continue;
        }
        const flag *f = find_flag(argument, which, why);
        if (!f)
            return false;

        const char *equals = strchr(argument, '=');
        const char *text = equals ? equals + 1 : f->kind == FLAG_SWITCH ? "true" : *arguments++;
        if (!text || (!equals && strncmp(text, "--", 2) == 0))
            return error_set(why, "%s needs a value: %s %s", f->name, f->name, f->placeholder);
        if (!set_flag(set, f, f->name, text, why))
            return false;
        given[f - FLAGS] = true;
    }
    return true;
}

/* Whether the operands of dtmm solve are a file or an equation, and whether the flags suit that. */
static bool settle_solve(settings *set, const bool *given, error_text *why)
{
    const char *typed_flag = NULL;
    for (size_t i = FLAG_ROWS; i-- > 0;)
        if (given[i] && FLAGS[i].commands & FLAG_NEEDS_EQUATION)
            typed_flag = FLAGS[i].name;
    if (!operands_find_file(&set->typed.statements, typed_flag != NULL, &set->file, why))
        return false;
    if (set->file && typed_flag)
        return error_set(why, "%s goes with a typed equation, but %s names a file, which holds its whole job",
                         typed_flag, set->file);
    return set->csv + set->json + set->summary + set->show_job <= 1 ||
           error_set(why, "give only one of --summary, --json, --csv and --show-job");
}

bool flags_read(settings *set, command which, char *const *arguments, error_text *why)
{
    *set = default_settings();
    bool given[MOST_FLAG_ROWS] = {false};
    bool valid = read_arguments(set, which, arguments, given, why) &&
                 (which != COMMAND_SOLVE || settle_solve(set, given, why));
    for (size_t i = 0; valid && i < FLAG_ROWS; i++)
        if (!given[i] && FLAGS[i].commands & which && !(FLAGS[i].commands & FLAG_WITHOUT_VARIABLE))
            valid = read_variable(set, &FLAGS[i], why);
    set->csv = set->csv && !set->json && !set->summary && !set->show_job; /* they beat DTMM_CSV */
    return valid;
}

static void print_default(FILE *out, const flag *f, const void *field)
{
    if (f->otherwise) {
        (void)fputs(f->otherwise, out);
    } else if (f->kind == FLAG_TEXT) {
        (void)fputs(*(const char *const *)field, out);
    } else if (f->kind == FLAG_SECONDS) {
        (void)fprintf(out, "%g", *(const double *)field);
    } else {
        const size_t number = *(const size_t *)field;
        const unit *u = BYTE_UNITS;
        while (u->suffix && (f->kind != FLAG_BYTES || number % (size_t)u->size))
            u++;
        (void)fprintf(out, "%zu%s", u->suffix ? number / (size_t)u->size : number,
                      u->suffix ? u->suffix : "");
    }
}

void flags_print_help(FILE *out)
{
    (void)fputs("dtmm solves linear ordinary differential equations up to order 16, and systems of them.\n"
                "\n"
                "Usage:\n"
                "  dtmm solve EQUATION... [FLAGS]  solve an equation, typed with its conditions\n"
                "  dtmm solve FILE|- [FLAGS]       solve one JSON job\n"
                "  dtmm serve [FLAGS]              serve HTTP, with a playground at /\n"
                "  dtmm health [FLAGS]             exit 0 if the local server is alive\n"
                "  dtmm --help | --version\n"
                "\n"
                "Examples:\n"
                "  dtmm solve \"y'' + x y = 0, y(0) = 1, y'(0) = 0\" --domain 0:10\n"
                "  dtmm solve \"-y'' + x^2 y = E y\" --domain -inf:inf --eigenvalues 5\n"
                "\n"
                "--csv and the flags from --host on are also variables: --api-keys is DTMM_API_KEYS.\n"
                "The flag wins. Sizes may end in KiB, MiB or GiB, and times in ms, s, m, h or d.\n",
                out);
    const settings defaults = default_settings();
    for (const flag *f = FLAGS; f < FLAGS + FLAG_ROWS; f++) {
        if (!f->name) {
            (void)fprintf(out, "\n%s:\n", f->help);
            continue;
        }
        (void)fprintf(out, "  %s %-*s  %s (default: ", f->name, 25 - (int)strlen(f->name), f->placeholder,
                      f->help);
        print_default(out, f, (const char *)&defaults + f->offset);
        (void)fputs(")\n", out);
    }
}
