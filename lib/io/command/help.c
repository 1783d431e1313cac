/* --help, the manual page and completion for bash, from the same declarations. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "io/command/options.h"

enum { PAGE_WIDTH = 80, HELP_COLUMN = 26 };

static const char list_note[] = "A LIST is a number, a,b,c or first:last:step. Several lists give "
                                "every combination.";

/* Prints from column `indent`, where the cursor already is. */
static void print_wrapped(const char *text, int indent)
{
    for (int column = indent; *text; text += strspn(text, " ")) {
        const int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length > PAGE_WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length;
    }
    putchar('\n');
}

static void format_usage(const Option *option, char *out, size_t size)
{
    const char letter[] = {'-', option->letter, ',', ' ', '\0'};
    snprintf(out, size, "%s--%s%s%s", option->letter ? letter : "", option->name,
             *option->argument ? " " : "", option->argument);
}

static bool takes_lists(const Command *command)
{
    for (int i = 0; i < command->option_count; i++)
        if (!strcmp(command->options[i].argument, "LIST"))
            return true;
    return false;
}

static void print_option(const char *usage, const char *help)
{
    int column = printf("  %s", usage);
    if (column + 2 > HELP_COLUMN)
        column = printf("\n") - 1;
    printf("%*s", HELP_COLUMN - column, "");
    print_wrapped(help, HELP_COLUMN);
}

void command_print_help(const Command *command)
{
    printf("Usage: %s [OPTION]...%s\n%c%s.\n\n", command->name,
           command->reads_files ? " [FILE]..." : "", toupper(*command->summary),
           command->summary + 1);
    print_wrapped(command->description, 0);
    printf("\nOptions, with their defaults in brackets:\n");
    for (int i = 0; i < command->option_count; i++) {
        char usage[2 * PAGE_WIDTH];
        format_usage(&command->options[i], usage, sizeof usage);
        print_option(usage, command->options[i].help);
    }
    print_option("-h, --help", "show this help");
    print_option("--version", "show the version");
    if (takes_lists(command)) {
        putchar('\n');
        print_wrapped(list_note, 0);
    }
    printf("\nExample:\n  %s\n", command->example);
}

static void print_roff(const char *request, const char *text)
{
    printf("%s\n\\&", request);
    for (; *text; text++) {
        if (*text == '-')
            fputs("\\-", stdout);
        else if (*text == '\\')
            fputs("\\e", stdout);
        else if (*text == '\'')
            fputs("\\(aq", stdout);
        else
            putchar(*text);
    }
    putchar('\n');
}

void command_print_manual(const Command *command)
{
    printf(".TH %s 1 \"\" \"phi4-tools %s\"\n.SH NAME\n%s \\- %s\n", command->name, PHI4_VERSION,
           command->name, command->summary);
    printf(".SH SYNOPSIS\n.B %s\n[OPTION]...%s\n", command->name,
           command->reads_files ? " [FILE]..." : "");
    print_roff(".SH DESCRIPTION", command->description);
    printf(".SH OPTIONS\nDefaults are in brackets.\n");
    for (int i = 0; i < command->option_count; i++) {
        char usage[2 * PAGE_WIDTH];
        format_usage(&command->options[i], usage, sizeof usage);
        print_roff(".TP\n.B", usage);
        print_roff(".", command->options[i].help);
    }
    if (takes_lists(command))
        print_roff(".PP", list_note);
    print_roff(".SH EXAMPLE\n.nf", command->example);
    print_roff(".fi\n.SH EXIT STATUS", "0 on success, 1 on bad data or a failed computation, 2 on "
                                       "bad usage.");
    if (command->more_statuses)
        print_roff(".PP", command->more_statuses);
}

/* A choice offers its words, a FILE or a DIR the shell's own, and any other value nothing. */
static void print_value_completion(const Option *option)
{
    if (option->type == OPTION_FLAG)
        return;
    printf("    --%s", option->name);
    if (option->letter)
        printf(" | -%c", option->letter);
    printf(") ");
    if (option->type == OPTION_CHOICE) {
        printf("words='");
        for (const char *c = option->argument; *c; c++)
            putchar(*c == '|' ? ' ' : *c);
        printf("'");
    } else if (strcmp(option->argument, "FILE") != 0 && strcmp(option->argument, "DIR") != 0) {
        printf("compopt +o default 2>/dev/null");
    }
    printf(" ;;\n");
}

void command_print_completion(const Command *command)
{
    printf("_phi4_%s() {\n    local words=\n    case $3 in\n", command->name);
    for (int i = 0; i < command->option_count; i++)
        print_value_completion(&command->options[i]);
    printf("    *) [[ $2 != -* ]] || words='--help --version");
    for (int i = 0; i < command->option_count; i++)
        printf(" --%s", command->options[i].name);
    printf("' ;;\n    esac\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$2\")\n}\n");
    printf("complete -o default -F _phi4_%s %s\n", command->name, command->name);
}
