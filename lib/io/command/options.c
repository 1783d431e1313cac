#include "io/command/options.h"

#include <assert.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "base/spelling.h"

static Option *add(Command *command, const char *spec, Option option)
{
    const size_t length = strcspn(spec, ", ");
    const char *const space = strchr(spec, ' ');
    assert(command->option_count < MAX_OPTIONS && length < sizeof option.name);
    memcpy(option.name, spec, length);
    if (spec[length] == ',')
        option.letter = spec[length + 1];
    option.argument = space ? space + 1 : "";
    command->options[command->option_count] = option;
    return &command->options[command->option_count++];
}

Option *option_flag(Command *command, const char *spec, bool *target, const char *help)
{
    return add(command, spec, (Option){.help = help, OPTION_FLAG, target});
}

Option *option_text(Command *command, const char *spec, const char **target, const char *help)
{
    return add(command, spec, (Option){.help = help, OPTION_TEXT, target});
}

Option *option_range(Command *command, const char *spec, Range *target, const char *help)
{
    return add(command, spec, (Option){.help = help, OPTION_RANGE, target});
}

Option *option_choice(Command *command, const char *spec, int *target, const char *help)
{
    return add(command, spec, (Option){.help = help, OPTION_CHOICE, target});
}

Option *option_integer(Command *command, const char *spec, int *target, int min, int max,
                       const char *help)
{
    return add(command, spec, (Option){.help = help, OPTION_INTEGER, target, min, max});
}

Option *option_count(Command *command, const char *spec, uint64_t *target, double min,
                     const char *help)
{
    return add(command, spec, (Option){.help = help, OPTION_COUNT, target, min, MAX_COUNT});
}

Option *option_number(Command *command, const char *spec, double *target, double min, double max,
                      const char *help)
{
    return add(command, spec, (Option){.help = help, OPTION_NUMBER, target, min, max});
}

Option *option_list(Command *command, const char *spec, NumberList *target, double min, double max,
                    const char *help)
{
    return add(command, spec, (Option){.help = help, OPTION_LIST, target, min, max});
}

void option_table_input(Command *command)
{
    command->tables.header_line = -1;
    option_integer(command, "header LINE", &command->tables.header_line, 0, 1000000000,
                   "the line of each file that has the column names, or 0 for none (found)");
    option_text(
        command, "data A,B,...", &command->tables.data,
        "take these columns as plain data of your own, though their names, such as m2, chain "
        "or chi, mean something to the tools");
    option_table_sizes(command);
}

void option_table_sizes(Command *command)
{
    if (!command_option(command, "sizes"))
        option_text(command, "sizes A,B,...", &command->tables.sizes,
                    "the table's column that holds sizes such as 16x16, or a column for each "
                    "extent, as in L,L (size)");
}

void option_table_groups(Command *command)
{
    option_text(command, "by A,B,...", &command->tables.by,
                "keep rows apart by these columns too, as by their size and couplings");
}

void option_table_weights(Command *command)
{
    option_text(command, "weights NAME", &command->tables.weights,
                "weight each row by this column");
    option_text(command, "log-weights NAME", &command->tables.log_weights,
                "weight each row by the exponential of this column (log_weight)");
}

void option_output(Command *command)
{
    option_text(command, "output,o FILE", &command->output, "write to FILE, not standard output")
        ->unrecorded = true;
}

void option_table_output(Command *command)
{
    option_text(command, "columns A,B,...", &command->columns, "write only these columns");
    option_text(command, "show A,B,...", &command->shown,
                "the same, with their errors, and the columns that tell the rows apart");
    option_output(command);
}

void usage_error(const char *format, ...)
{
    char message[800];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    report("%s (see --help)", message);
    exit(EXIT_BAD_USAGE);
}

static double in_range(const Option *option, double value)
{
    if (isnan(value) || (isinf(value) && value != option->max))
        usage_error("--%s must be a finite number", option->name);
    if (value < option->min)
        usage_error("--%s must be at least %s", option->name, number_name(option->min).text);
    if (value > option->max)
        usage_error("--%s must be at most %s", option->name, number_name(option->max).text);
    return value;
}

static double read_number(const Option *option, const char *text, bool whole)
{
    double value;
    if (!number_parse(text, &value) || (whole && value != floor(value)))
        usage_error("--%s: '%s' is not a %snumber", option->name, text, whole ? "whole " : "");
    return in_range(option, value);
}

static void read_list(const Option *option, const char *text, NumberList *list)
{
    const char *const defect = list_parse(text, list);
    if (!defect && list->has_short_range)
        warning(
            "--%s %.60s: a range gives only its first value; it is first:last:step, not a count",
            option->name, text);
    if (defect)
        usage_error("--%s: '%.60s' %s", option->name, text, defect);
    for (size_t i = 0; i < list->count; i++)
        in_range(option, list->values[i]);
}

static void read_range(const Option *option, const char *text, Range *range)
{
    SCOPED char *low = copy_string(text);
    char *high = low;
    strsep(&high, ":,");
    if (!high || !number_parse(low, &range->low) || !number_parse(high, &range->high) ||
        !isfinite(range->high - range->low) || !(range->low < range->high))
        usage_error("--%s: '%s' is not LOW:HIGH with LOW below HIGH", option->name, text);
}

static int read_choice(const Option *option, const char *text)
{
    const char *choice = option->argument;
    for (int index = 0; *choice; index++) {
        const size_t length = strcspn(choice, "|");
        if (strlen(text) == length && strncmp(choice, text, length) == 0)
            return index;
        choice += length + (choice[length] == '|');
    }
    usage_error("--%s: '%s' is not one of %s", option->name, text, option->argument);
}

void option_assign(Option *option, const char *text)
{
    option->given = text;
    switch (option->type) {
    case OPTION_FLAG:
        *(bool *)option->target = true;
        break;
    case OPTION_INTEGER:
        *(int *)option->target = (int)read_number(option, text, true);
        break;
    case OPTION_COUNT:
        *(uint64_t *)option->target = (uint64_t)read_number(option, text, true);
        break;
    case OPTION_NUMBER:
        *(double *)option->target = read_number(option, text, false);
        break;
    case OPTION_LIST:
        read_list(option, text, option->target);
        break;
    case OPTION_RANGE:
        read_range(option, text, option->target);
        break;
    case OPTION_TEXT:
        *(const char **)option->target = text;
        break;
    case OPTION_CHOICE:
        *(int *)option->target = read_choice(option, text);
        break;
    }
}

/* Names are never abbreviated, so that a new option cannot change what an old script means.
 * *attached gets the value in "--name=value" or "-nvalue". */
static Option *find(Command *command, const char *word, const char **attached)
{
    const bool is_long = word[1] == '-';
    const size_t length = is_long ? strcspn(word + 2, "=") : 0;
    const char *const rest = word + 2 + length;
    *attached = *rest ? rest + is_long : NULL;
    for (int i = 0; i < command->option_count; i++) {
        Option *const option = &command->options[i];
        if (is_long ? strlen(option->name) == length && !strncmp(option->name, word + 2, length)
                    : option->letter == word[1])
            return option;
    }
    const char *const name = word + 1 + is_long;
    Spelling spelling = spelling_of(name, strcspn(name, "="));
    spelling_offer(&spelling, "--", "help version", " ");
    for (int i = 0; i < command->option_count; i++)
        spelling_offer(&spelling, "--", command->options[i].name, "");
    usage_error("unknown option '%s'%s", word, spelling.hint);
}

static void answer_standard_option(const Command *command, const char *word)
{
    if (!strcmp(word, "--help") || !strcmp(word, "-h"))
        command_print_help(command);
    else if (!strcmp(word, "--help=man"))
        command_print_manual(command);
    else if (!strcmp(word, "--help=bash"))
        command_print_completion(command);
    else if (!strcmp(word, "--version"))
        printf("%s (phi4-tools) %s\n", command->name, PHI4_VERSION);
    else
        return;
    exit(fclose(stdout) == 0 || fail("cannot write to standard output") ? 0 : EXIT_BAD_DATA);
}

void command_parse(Command *command, int argc, char **argv)
{
    signal(SIGPIPE, SIG_DFL); /* a closed pipe ends the tool quietly, whatever it inherited */
    signal(SIGXFSZ, SIG_IGN); /* a file-size limit is a failed write, with a message */
    command->files = (FileList){argv + 1, 0};
    bool only_files = false;
    for (int i = 1; i < argc; i++) {
        char *const word = argv[i];
        if (only_files || word[0] != '-' || !word[1]) {
            if (!command->reads_files)
                usage_error("unexpected '%s': this tool reads no files", word);
            command->files.paths[command->files.count++] = word;
        } else if (!strcmp(word, "--")) {
            only_files = true;
        } else {
            answer_standard_option(command, word);
            const char *value;
            Option *const option = find(command, word, &value);
            if (option->type == OPTION_FLAG && value)
                usage_error("--%s takes no value", option->name);
            if (option->type != OPTION_FLAG && !value && ++i == argc)
                usage_error("--%s needs a value", option->name);
            if (option->type != OPTION_FLAG && option->given)
                warning("--%s is given twice, and only the last counts", option->name);
            option_assign(option, value ? value : argv[i]);
        }
    }
    if (command->columns && command->shown)
        usage_error("--columns and --show exclude each other");
    if (command->tables.weights && command->tables.log_weights)
        usage_error("--weights and --log-weights exclude each other");
}

void command_free(Command *command)
{
    for (int i = 0; i < command->option_count; i++)
        if (command->options[i].type == OPTION_LIST)
            free(((NumberList *)command->options[i].target)->values);
}

const Option *command_option(const Command *command, const char *name)
{
    for (int i = 0; i < command->option_count; i++)
        if (!strcmp(command->options[i].name, name))
            return &command->options[i];
    return NULL;
}

bool command_has(const Command *command, const char *name)
{
    const Option *const option = command_option(command, name);
    return option && option->given;
}

void command_require(const Command *command, const char *name)
{
    if (!command_has(command, name))
        usage_error("--%s is needed", name);
}

void command_record(const Command *command, Text *line)
{
    text_printf(line, "%s", command->name);
    for (int i = 0; i < command->option_count; i++) {
        const Option *const option = &command->options[i];
        if (!option->given || option->unrecorded)
            continue;
        text_printf(line, option->type == OPTION_FLAG ? " --%s" : " --%s ", option->name);
        if (option->type != OPTION_FLAG)
            text_append_shell_word(line, option->given);
    }
    for (int i = 0; i < command->files.count; i++) {
        text_printf(line, " ");
        text_append_shell_word(line, command->files.paths[i]);
    }
}
