/* The command line. A tool declares each option once, and that gives the parser, --help, the
 * manual page, the shell's completion and the command recorded in its output. */
#pragma once

#include <stdint.h>

#include "base/estimate.h"
#include "base/text.h"

#define PHI4_VERSION "1.3.0"

enum { MAX_OPTIONS = 40, MAX_LIST = 100000 };

typedef struct {
    double *values;
    size_t count;
    bool has_short_range; /* whose first step passes its end */
} NumberList;

typedef struct {
    char **paths; /* none means standard input */
    int count;
} FileList;

/* What settles a table that could be read in several ways. */
typedef struct {
    int header_line;  /* 0 for none, or -1 to find it */
    const char *data; /* columns, between commas, whose names are to mean nothing; or NULL */
    const char *weights, *log_weights, *sizes; /* the user's own columns for those, or NULL */
    bool sizes_are_optional; /* since --sizes is for either of a tool's two tables */
    const char *by;          /* more columns, between commas, that tell rows apart; or NULL */
} TableOptions;

typedef enum {
    OPTION_FLAG,
    OPTION_INTEGER,
    OPTION_COUNT,
    OPTION_NUMBER,
    OPTION_LIST,
    OPTION_RANGE,
    OPTION_TEXT,
    OPTION_CHOICE
} OptionType;

typedef struct {
    char name[24], letter;
    const char *argument, *help;
    OptionType type;
    void *target;
    double min, max;
    bool unrecorded;   /* it cannot change the result, so outputs do not mention it */
    bool has_column;   /* a column of --theories can stand in for it */
    const char *given; /* its text on the command line, or NULL */
} Option;

typedef struct {
    const char *name, *summary, *description, *example;
    const char *more_statuses; /* beyond the usual three, for the manual page; or NULL */
    bool reads_files;
    FileList files;
    TableOptions tables;
    const char *output, *columns, *shown;
    Option options[MAX_OPTIONS];
    int option_count;
} Command;

/* `spec` is "name", "name ARGUMENT" or "name,letter ARGUMENT"; a choice's argument is "a|b|c",
 * and its target gets the index. A target keeps its value unless the option is given. */
Option *option_flag(Command *command, const char *spec, bool *target, const char *help);
Option *option_text(Command *command, const char *spec, const char **target, const char *help);
Option *option_range(Command *command, const char *spec, Range *target, const char *help);
Option *option_choice(Command *command, const char *spec, int *target, const char *help);
Option *option_integer(Command *command, const char *spec, int *target, int min, int max,
                       const char *help);
Option *option_count(Command *command, const char *spec, uint64_t *target, double min,
                     const char *help);
Option *option_number(Command *command, const char *spec, double *target, double min, double max,
                      const char *help);
Option *option_list(Command *command, const char *spec, NumberList *target, double min, double max,
                    const char *help);

/* --header, --data and --sizes; --sizes alone; --by; and --weights and --log-weights. */
void option_table_input(Command *command);
void option_table_sizes(Command *command);
void option_table_groups(Command *command);
void option_table_weights(Command *command);

/* -o, and -o with --columns and --show. */
void option_output(Command *command);
void option_table_output(Command *command);

/* Exits after --help or --version, and with status 2 on bad usage. A later option wins, with a
 * warning. */
void command_parse(Command *command, int argc, char **argv);
void command_free(Command *command);

/* As if the option had been given with this value, which must outlive it. */
void option_assign(Option *option, const char *text);

/* The option of this name, or NULL; and whether it was given. */
const Option *command_option(const Command *command, const char *name);
bool command_has(const Command *command, const char *name);
void command_require(const Command *command, const char *name);
_Noreturn void usage_error(const char *format, ...) PRINTF_LIKE(1);

/* Appends the command as it is recorded in outputs. */
void command_record(const Command *command, Text *line);

void command_print_help(const Command *command);
void command_print_manual(const Command *command);
void command_print_completion(const Command *command);

/* "a,b,first:last:step,...". Returns what is wrong with the text, or NULL. */
const char *list_parse(const char *text, NumberList *list);

/* An empty list stands for one value, `otherwise`. */
size_t list_length(const NumberList *list);
double list_value(const NumberList *list, size_t index, double otherwise);
