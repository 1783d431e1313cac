#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DIGITS = 15, MAX_EXACT_POWER = 22 };

static const double power_of_ten[MAX_EXACT_POWER + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

#define EIGHT_ZEROS UINT64_C(0x3030303030303030)

/* Eight characters less '0' each, with the first in the lowest byte. */
static uint64_t load_digits(const char *text)
{
    uint64_t word;
    memcpy(&word, text, sizeof word);
    return word ^ EIGHT_ZEROS;
}

static bool are_digits(uint64_t word)
{
    return !((word | (word + 0x7676767676767676)) & 0x8080808080808080);
}

/* By joining neighbours within the word. */
static uint64_t join_digits(uint64_t word)
{
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    return (word * 10000 + (word >> 32)) & 0xffffffff;
}

/* Appends the digits from `c` to `end` to a number. The last 8 to 16 are read as two words that
 * overlap, so that their count needs no branch. */
static bool append_digits(const char *c, const char *end, uint64_t *number)
{
    const char *const in_words = end - c < 8 ? end : end - c > 16 ? end - 16 : c;
    for (; c < in_words; c++) {
        if (!is_digit(*c))
            return false;
        *number = 10 * *number + (uint64_t)(*c - '0');
    }
    const ptrdiff_t count = end - c;
    if (count < 8)
        return true;
    const uint64_t first = load_digits(c), last = load_digits(end - 8);
    const int overlap = (int)(16 - count);
    *number = *number * (uint64_t)(int64_t)power_of_ten[count] +
              100000000 * join_digits(first << 4 * overlap << 4 * overlap) + join_digits(last);
    return are_digits(first) && are_digits(last);
}

/* Its digits fit a double, so it is one exact division, and rounded correctly. */
bool number_parse_plain(const char *text, size_t length, double *value)
{
    const char *const first = text + (*text == '-'), *const end = text + length;
    const char *point = first;
    uint64_t digits = 0;
    for (; is_digit(*point); point++)
        digits = 10 * digits + (uint64_t)(*point - '0');
    if (point == first || end - first > 20 - (point == end) ||
        (point != end && (*point != '.' || !append_digits(point + 1, end, &digits))) ||
        digits > MAX_COUNT)
        return false;
    const double size = (double)(int64_t)digits / power_of_ten[point == end ? 0 : end - point - 1];
    *value = copysign(size, (double)(text - first));
    return true;
}

/* The same number with an e before its exponent, if it is written as Fortran's 1.0D-3, as its
 * 1.0-114 when three digits leave no room for the letter, or as Mathematica's 1.*^-2. */
static void respell_exponent(const char *text, char *usual, size_t size)
{
    const char *const digits = text + strspn(text, "+-");
    const char *const mark = digits + strspn(digits, "0123456789.");
    const char *exponent = NULL;
    if (*mark == 'd' || *mark == 'D')
        exponent = mark + 1;
    else if (!strncmp(mark, "*^", 2))
        exponent = mark + 2;
    else if ((*mark == '-' || *mark == '+') && strlen(mark) == 4 && digits[0] && digits[1] == '.')
        exponent = mark;
    if (exponent)
        snprintf(usual, size, "%.*se%s", (int)(mark - text), text, exponent);
    else
        snprintf(usual, size, "%s", text);
}

bool number_parse(const char *text, double *value)
{
    const size_t length = strlen(text);
    if (number_parse_plain(text, length, value))
        return true;
    char usual[8 * NUMBER_SIZE], *end;
    if (length == 0 || length + 1 >= sizeof usual || strpbrk(text, "xX( \t\n\r\v\f"))
        return false;
    *value = strtod(text, &end);
    if (*end == '\0')
        return true;
    respell_exponent(text, usual, sizeof usual);
    *value = strtod(usual, &end);
    return *end == '\0';
}

bool number_parse_count(const char *text, uint64_t *count)
{
    double value;
    if (!number_parse(text, &value) || !(value >= 0 && value <= (double)MAX_COUNT))
        return false;
    *count = (uint64_t)value;
    return (double)*count == value;
}

/* The two numbers may stand in brackets, and share an exponent after those. */
static bool parse_plus_minus(const char *text, const char *sign, double *value, double *error)
{
    const char *const close = *text == '(' ? strchr(sign, ')') : NULL;
    const char *const first = close ? text + 1 : text, *const second = sign + 2;
    const char *const exponent = close ? close + 1 : "";
    char number[2 * NUMBER_SIZE];
    if (strlen(text) >= sizeof number || is_digit(*exponent))
        return false;
    snprintf(number, sizeof number, "%.*s%s", (int)(sign - first), first, exponent);
    if (!number_parse(number, value))
        return false;
    const size_t length = close ? (size_t)(close - second) : strlen(second);
    snprintf(number, sizeof number, "%.*s%s", (int)length, second, exponent);
    return number_parse(number, error) && !(*error < 0);
}

bool number_parse_estimate(const char *text, double *value, double *error)
{
    if (strstr(text, "+-"))
        return parse_plus_minus(text, strstr(text, "+-"), value, error);
    const char *const open = strchr(text, '(');
    const char *const close = open ? strchr(open, ')') : NULL;
    if (!close || strlen(text) >= NUMBER_SIZE || !is_digit(open[1]))
        return false;
    const int before = (int)(open - text), inside = (int)(close - open - 1);
    const char *const point = memchr(text, '.', (size_t)before);
    const int decimals = point && !memchr(open, '.', (size_t)inside) ? (int)(open - point - 1) : 0;
    char number[NUMBER_SIZE];
    snprintf(number, sizeof number, "%.*s%s", before, text, close + 1);
    if (strcspn(text, "eEdD") < (size_t)before || !number_parse(number, value))
        return false;
    snprintf(number, sizeof number, "%.*s%s", inside, open + 1, close + 1);
    if (!number_parse(number, error))
        return false;
    *error /= pow(10, decimals);
    return true;
}

/* The inverse of join_digits: it splits them in halves, quarters and eighths. */
static inline uint64_t split_digits(uint64_t number)
{
    uint64_t word = number / 10000 | number % 10000 << 32;
    const uint64_t hundreds = (word * 10486 >> 20) & 0x0000007f0000007f;
    word = hundreds | (word - 100 * hundreds) << 16;
    const uint64_t tens = (word * 103 >> 10) & 0x000f000f000f000f;
    return tens | (word - 10 * tens) << 8;
}

static void store_digits(char *out, uint64_t word)
{
    word ^= EIGHT_ZEROS;
    memcpy(out, &word, sizeof word);
}

/* Digits go from registers straight to their places, since reading them back would stall. */
size_t number_format(char *out, double value)
{
    const double size = fabs(value);
    if (isnan(value))
        return (size_t)sprintf(out, "nan");
    if (size < 1e-5 || size >= 1e6)
        return (size_t)sprintf(out, "%.*g", DIGITS, value + 0.0);
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    int decimals =
        DIGITS - 1 - (((int)(bits >> 52) - 1023) * 1233 >> 12); /* 1233/4096 is log10(2) */
    decimals -= size * power_of_ten[decimals] >= power_of_ten[DIGITS] - 0.5;
    /* With a 0 after them, the digits fill two words. */
    const uint64_t scaled = 10 * (uint64_t)llrint(size * power_of_ten[decimals]),
                   first = split_digits(scaled / 100000000),
                   last = split_digits(scaled % 100000000);
    const int whole = DIGITS - decimals,
              significant = last ? 16 - __builtin_clzll(last) / 8 : 8 - __builtin_clzll(first) / 8;
    *out = '-';
    char *const start = out + (value < 0), *digits = start + 1;
    if (whole > 0) {
        store_digits(start, first);
        store_digits(start + whole + 1, first >> 8 * whole);
    } else {
        digits -= whole - 1;
        store_digits(start, 0);
        store_digits(digits, first);
    }
    start[whole > 0 ? whole : 1] = '.';
    store_digits(digits + 8, last);
    char *const end = significant > whole ? digits + significant : start + whole;
    *end = '\0';
    return (size_t)(end - out);
}

size_t number_format_count(char *out, uint64_t count)
{
    size_t length = 1;
    for (uint64_t rest = count; rest >= 10; rest /= 10)
        length++;
    out[length] = '\0';
    for (size_t i = length; i-- > 0; count /= 10)
        out[i] = (char)('0' + count % 10);
    return length;
}

size_t number_format_exact(char *out, double value)
{
    if (isnan(value))
        return number_format(out, value);
    for (int digits = DIGITS;; digits++) {
        const int length = sprintf(out, "%.*g", digits, value + 0.0);
        if (strtod(out, NULL) == value)
            return (size_t)length;
    }
}

size_t number_format_estimate(char *out, double value, double error)
{
    if (!isfinite(value) || !isfinite(error) || error <= 0 || error > 1e300 || error < 1e-280)
        return isnan(value) ? number_format(out, value) : (size_t)sprintf(out, "%.8g", value + 0.0);
    error = fmax(error, 1e-15 * fabs(value));
    const double size = fmax(fabs(value), error);
    const int exponent = size < 1e-5 || size >= 1e9 ? (int)floor(log10(size)) : 0;
    value /= pow(10, exponent);
    error /= pow(10, exponent);
    const int decimals = (int)fmax(0, -floor(log10(error / 1.95)));
    int length = sprintf(out, "%.*f(%.0f)", decimals, value, error * pow(10, decimals));
    if (exponent)
        length += sprintf(out + length, "e%d", exponent);
    return (size_t)length;
}

NumberName number_name(double value)
{
    NumberName name;
    number_format_exact(name.text, value);
    return name;
}

double number_to_digits(double value, int digits)
{
    char text[NUMBER_SIZE];
    snprintf(text, sizeof text, "%.*g", digits, value);
    return strtod(text, NULL);
}

double number_three_digits(double value)
{
    return number_to_digits(value, 3);
}

double number_two_digits_up(double value)
{
    const double unit = pow(10, floor(log10(value)) - 1);
    return unit * ceil(value / unit);
}

double number_tidy(double value)
{
    return number_to_digits(value, 12);
}
