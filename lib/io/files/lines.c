#include "io/files/lines.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { SNIFFED_BYTES = 4096, HEAD_LINES = 200, HEAD_BYTES = 1 << 15 };

void lines_report(Lines *lines, const char *format, ...)
{
    char message[800];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    report("%s:%ld: %s", lines->input.name, lines->number, message);
    lines->input.failed = true;
}

static Encoding detect_encoding(Input *input)
{
    if (input_peek(input, 2) < 2)
        return BYTES;
    const char *const data = input_data(input);
    if (input_starts_with(input, "\xff\xfe") || (data[0] && !data[1]))
        return UTF16_LITTLE;
    return input_starts_with(input, "\xfe\xff") || (!data[0] && data[1]) ? UTF16_BIG : BYTES;
}

bool lines_next_file(Lines *lines)
{
    return input_next_file(&lines->input) && lines_start_file(lines);
}

bool lines_start_file(Lines *lines)
{
    Input *const input = &lines->input;
    lines->number = 0;
    lines->head.length = lines->replayed = 0;
    const char *const format = input_foreign_format(input);
    if (format) {
        input->failed = true;
        return fail("%s: %s", input->name, format);
    }
    lines->encoding = detect_encoding(input);
    const size_t size = input_peek(input, SNIFFED_BYTES);
    const char *const first_return = memchr(input_data(input), '\r', size);
    const bool only_returns = first_return && !memchr(input_data(input), '\n', size) &&
                              (input->at_end || first_return + 4 < input_data(input) + size);
    lines->terminator = only_returns ? '\r' : '\n';
    return true;
}

static size_t max_size(const Lines *lines)
{
    return lines->max_size ? lines->max_size : MAX_LINE_BYTES;
}

static char *next_byte_line(Lines *lines)
{
    Input *const input = &lines->input;
    size_t searched = 0, available;
    const char *end = NULL;
    if (*input_data(input) == GZIP_MAGIC[0] || input->start == input->end)
        input_expect_gzip(input);
    while (!end && searched <= max_size(lines) &&
           (available = input_peek(input, searched + 1)) > searched) {
        end = memchr(input_data(input) + searched, lines->terminator, available - searched);
        searched = available;
    }
    char *const line = input_data(input);
    lines->length = end ? (size_t)(end - line) : searched;
    input_skip(input, lines->length + (end != NULL));
    return searched ? line : NULL;
}

/* Characters beyond 16 bits matter to no number, and become '?'. */
static void append_utf8(Text *text, unsigned code)
{
    if (code < 0x80)
        text_append(text, &(char){(char)code}, 1);
    else if (code < 0x800)
        text_printf(text, "%c%c", 0xc0 | code >> 6, 0x80 | (code & 0x3f));
    else if (code >= 0xd800 && code < 0xe000)
        text_printf(text, "?");
    else
        text_printf(text, "%c%c%c", 0xe0 | code >> 12, 0x80 | (code >> 6 & 0x3f),
                    0x80 | (code & 0x3f));
}

static char *next_utf16_line(Lines *lines)
{
    Input *const input = &lines->input;
    if (input_peek(input, 2) < 2)
        return NULL;
    text_clear(&lines->decoded);
    while (input_peek(input, 2) >= 2 && lines->decoded.length <= max_size(lines)) {
        const unsigned char *const unit = (const unsigned char *)input_data(input);
        const bool big = lines->encoding == UTF16_BIG;
        const unsigned code = (unsigned)unit[!big] << 8 | unit[big];
        input_skip(input, 2);
        if (code == (unsigned)lines->terminator)
            break;
        append_utf8(&lines->decoded, code);
    }
    lines->length = lines->decoded.length;
    return text_reserve(&lines->decoded, 0) - lines->length;
}

static bool is_text(Lines *lines, const char *line)
{
    if (lines->length > max_size(lines))
        return lines_fail(lines, "the line is longer than the limit of %zu bytes", max_size(lines));
    return strlen(line) == lines->length || lines_fail(lines, "this is binary data, not text");
}

static char *read_line(Lines *lines)
{
    char *line = lines->encoding == BYTES ? next_byte_line(lines) : next_utf16_line(lines);
    if (!line || lines->input.failed)
        return NULL;
    lines->number++;
    /* 0x1a is the end-of-file mark of old DOS programs. */
    while (lines->length && (line[lines->length - 1] == '\r' || line[lines->length - 1] == 0x1a))
        lines->length--;
    line[lines->length] = '\0';
    if (!is_text(lines, line))
        return NULL;
    /* Any line may start with a byte-order mark, once files are joined with cat. */
    for (; line[0] == '\xef' && line[1] == '\xbb' && line[2] == '\xbf'; line += 3)
        lines->length -= 3;
    return line;
}

const char *lines_head(Lines *lines)
{
    for (const char *line; lines->number < HEAD_LINES && lines->head.length < HEAD_BYTES &&
                           (line = read_line(lines));) {
        const size_t start = lines->head.length;
        text_printf(&lines->head, "%s\n", line);
        /* Where lines end in CR, a stray LF must not make two of one. */
        for (char *c = lines->head.data + start; (c = strchr(c, '\n')) && c[1];)
            *c = ' ';
    }
    lines->number = 0;
    return text_string(&lines->head);
}

char *lines_next(Lines *lines)
{
    if (lines->replayed == lines->head.length)
        return read_line(lines);
    char *const line = lines->head.data + lines->replayed;
    lines->length = strcspn(line, "\n");
    lines->replayed += lines->length + 1;
    lines->number++;
    line[lines->length] = '\0';
    return line;
}

void lines_close(Lines *lines)
{
    text_free(&lines->head);
    input_close(&lines->input);
    text_free(&lines->decoded);
}
