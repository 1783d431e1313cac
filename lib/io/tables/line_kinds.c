#include "io/tables/line_kinds.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"
#include "io/tables/cells.h"

/* Returns the next word of a line that it cuts in place, or NULL. */
static char *next_word(char **rest)
{
    char *word;
    while ((word = strsep(rest, " \t;,|\"'\xa0")) && (!*word || !strcmp(word, "\xc2")))
        continue;
    if (word && word[strlen(word) - 1] == '\xc2') /* the start of a no-break space */
        word[strlen(word) - 1] = '\0';
    return word;
}

WordCount line_count_words(const char *line)
{
    SCOPED char *copy = copy_string(line);
    cells_join_errors(copy);
    WordCount count = {0};
    for (char *rest = copy, *word; (word = next_word(&rest)); count.words++)
        count.values += cell_is_value(word);
    return count;
}

/* Passes over a label that announces column names, as PLUMED's "#! FIELDS" or "# Columns:". */
static const char *after_label(const char *comment)
{
    static const char *const labels[] = {"! FIELDS ", "fields:", "columns:", "cols:", "names:"};
    for (int i = 0; i < LENGTH(labels); i++)
        if (!strncasecmp(comment, labels[i], strlen(labels[i])))
            return comment + strlen(labels[i]) + strspn(comment + strlen(labels[i]), " \t");
    return comment;
}

/* A spreadsheet may put a comment in quotes. If numbers follow those, it is a row's first cell. */
static bool starts_with_quoted_cell(const char *line)
{
    line += strspn(line, " \t");
    const char *const closing = *line == '"' ? strchr(line + 1, '"') : NULL;
    return closing && line_count_words(closing).values > 0;
}

const char *line_comment(const char *line)
{
    const char *const whole = line;
    static const char *const errors[] = {"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                         "#NUM!",   "#REF!", "#VALUE!"};
    line += strspn(line, " \t\"");
    if (!*line || !(strchr("#%@!", *line) || !strncmp(line, "//", 2)) ||
        starts_with_quoted_cell(whole))
        return NULL;
    for (int i = 0; i < LENGTH(errors); i++)
        if (!strncmp(line, errors[i], strlen(errors[i])))
            return NULL;
    if (*line == '@') /* a directive of Grace, which its mark keeps from passing for names */
        return line;
    return after_label(line + strspn(line, (const char[]){*line, '"', ' ', '\t', '\0'}));
}

static bool is_number_sign(const char *sign)
{
    return isdigit((unsigned char)sign[1]) &&
           (sign[-1] == '\t' || !isdigit((unsigned char)sign[-2]));
}

size_t line_length_before_comment(const char *line)
{
    bool is_quoted = false;
    const char *at = line;
    for (; *at; at++) {
        if (*at == '"')
            is_quoted = !is_quoted && strchr(at + 1, '"');
        if (*at == '#' && !is_quoted && at > line + 1 && isspace((unsigned char)at[-1]) &&
            !is_number_sign(at) && line_comment(at))
            break;
    }
    return (size_t)(at - line);
}

bool line_is_rule(const char *line)
{
    return !line[strspn(line, "-=_*~+|:,; \t")] &&
           (strstr(line, "--") || strstr(line, "==") || strstr(line, "__") || strstr(line, "**") ||
            strstr(line, "~~"));
}

/* A product or quotient of powers of known units. */
static bool is_unit(char *word)
{
    static const char units[] = " a au u s ms us \u00b5s ns ps fs sec min h m cm mm um \u00b5m nm "
                                "fm kg eV meV keV MeV GeV TeV "
                                "J kJ kcal mol K mK T Pa bar V A Hz kHz MHz GHz rad deg % MDU "
                                "steps sweeps traj lattice lat "
                                "units none arb dimensionless ";
    for (const char *part; (part = strsep(&word, "/*^.-0123456789"));)
        if (*part && !word_is_listed(units, part, strlen(part)))
            return false;
    return true;
}

bool line_is_units(const char *line)
{
    SCOPED char *copy = copy_string(line);
    int units = 0;
    bool in_brackets = false;
    for (char *rest = copy, *word; (word = next_word(&rest));) {
        in_brackets = in_brackets || strchr("[(", *word);
        const bool closes = strchr(")]", word[strlen(word) - 1]), is_one = !strcmp(word, "1");
        if (!in_brackets && !is_one && (cell_is_value(word) || !is_unit(word)))
            return false;
        units += !is_one;
        in_brackets = in_brackets && !closes;
    }
    return units > 0;
}

bool line_is_prose(const char *line)
{
    static const char words[] =
        " the The of and for with without from after After before Before in "
        "on to by is are was this This no not notes data Data results Results output Output ";
    SCOPED char *copy = copy_string(line);
    for (char *rest = copy, *word; (word = next_word(&rest));)
        if (word_is_listed(words, word, strlen(word)) || strchr(":.!?", word[strlen(word) - 1]) ||
            strpbrk(word, "=@"))
            return true;
    return false;
}
