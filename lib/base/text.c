#include "base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void text_grow(Text *text, size_t extra)
{
    text->capacity = 2 * (text->length + extra) + 1;
    text->data = reallocate(text->data, text->capacity, 1);
}

void text_append(Text *text, const char *bytes, size_t count)
{
    memcpy(text_reserve(text, count), bytes, count);
    text->length += count;
    text->data[text->length] = '\0';
}

void text_printf(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t count = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    va_start(arguments, format);
    vsnprintf(text_reserve(text, count), count + 1, format, arguments);
    va_end(arguments);
    text->length += count;
}

void text_append_quoted(Text *text, const char *word)
{
    text_printf(text, "'");
    for (const char *c = word; *c; c++)
        text_append(text, *c == '\'' ? "'\\''" : c, *c == '\'' ? 4 : 1);
    text_printf(text, "'");
}

void text_append_shell_word(Text *text, const char *word)
{
    SCOPED char *printable = copy_string(word);
    bool plain = *word != '\0';
    for (char *c = printable; *c; c++) {
        plain = plain && (isalnum((unsigned char)*c) || strchr("+-_.,:/=", *c));
        if (iscntrl((unsigned char)*c))
            *c = '?';
    }
    if (plain)
        text_printf(text, "%s", word);
    else
        text_append_quoted(text, printable);
}

bool text_has_line(const Text *text, const char *line)
{
    const size_t length = strlen(line);
    for (const char *at = text_string(text); *at; at = strchr(at, '\n') + 1)
        if (strncmp(at, line, length) == 0 && at[length] == '\n')
            return true;
    return false;
}

bool word_is_listed(const char *list, const char *word, size_t length)
{
    for (const char *at = list; at[1]; at = strchr(at + 1, ' '))
        if (strcspn(at + 1, " ") == length && !strncmp(at + 1, word, length))
            return true;
    return false;
}

const char *text_string(const Text *text)
{
    return text->length ? text->data : "";
}

void text_clear(Text *text)
{
    text->length = 0;
}

void text_free(Text *text)
{
    free(text->data);
    *text = (Text){0};
}
