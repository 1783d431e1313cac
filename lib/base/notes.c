#include "base/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static Note *kind_of(Notes *notes, Severity severity, const char *format)
{
    for (size_t i = 0; i < notes->count; i++)
        if (!strcmp(notes->kinds[i].format, format))
            return &notes->kinds[i];
    notes->kinds = grow(notes->kinds, notes->count, sizeof *notes->kinds);
    notes->kinds[notes->count] = (Note){.format = format, severity};
    return &notes->kinds[notes->count++];
}

static void show(const Note *note)
{
    void (*const print)(const char *, ...) = note->severity == NOTE_WARNING ? warning : report;
    if (note->count == 1)
        print("%s", note->first.data);
    else
        print("%s (and %zu more like it)", note->first.data, note->count - 1);
}

void notes_add(Notes *notes, Severity severity, const char *format, ...)
{
    if (severity == NOTE_REMARK && notes->omits_remarks)
        return;
    char message[MAX_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (severity != NOTE_REMARK)
        text_printf(&notes->unfiled, "%s: %s\n", severity == NOTE_ERROR ? "left out" : "warning",
                    message);
    Note *const note = kind_of(notes, severity, format);
    if (note->count++ > 0)
        return;
    text_printf(&note->first, "%s", message);
    if (notes->at_once)
        show(note);
}

void notes_close(Notes *notes)
{
    for (size_t i = 0; i < notes->count; i++)
        if (!notes->at_once || notes->kinds[i].count > 1)
            show(&notes->kinds[i]);
    notes_discard(notes);
}

void notes_discard(Notes *notes)
{
    for (size_t i = 0; i < notes->count; i++)
        text_free(&notes->kinds[i].first);
    free(notes->kinds);
    text_free(&notes->unfiled);
    *notes = (Notes){0};
}
