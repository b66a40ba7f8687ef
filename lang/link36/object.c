#include "lang/link36/object.h"

#include "emu/s36/msp/msp.h"

#include <stdlib.h>

#define KIND "S36SUBR"
#define VERSION 1

static void write_place(struct s36_writer *writer, struct link36_place place)
{
    s36_write_number(writer, place.section);
    s36_write_number(writer, place.offset);
}

static void write_symbols(struct s36_writer *writer, const struct link36_symbol *symbols,
                          size_t count)
{
    s36_write_number(writer, count);
    for (size_t i = 0; i < count; i++) {
        s36_write_string(writer, symbols[i].name);
        write_place(writer, symbols[i].place);
        s36_write_number(writer, symbols[i].line);
    }
}

void link36_object_write(const struct link36_object *object, struct s36_writer *writer)
{
    s36_write_heading(writer, KIND, VERSION);
    s36_write_string(writer, object->source);
    s36_attributes_write(&object->attributes, writer);
    s36_write_number(writer, object->section_count);
    for (size_t i = 0; i < object->section_count; i++) {
        const struct link36_section *section = &object->sections[i];
        s36_write_string(writer, section->name);
        s36_write_number(writer, section->origin);
        s36_write_number(writer, section->alignment);
        s36_write_number(writer, section->size);
        s36_write(writer, section->bytes, section->size);
    }
    write_place(writer, object->start);
    write_symbols(writer, object->entries, object->entry_count);
    write_symbols(writer, object->externals, object->external_count);
    s36_write_number(writer, object->relocation_count);
    for (size_t i = 0; i < object->relocation_count; i++) {
        write_place(writer, object->relocations[i].place);
        s36_write_number(writer, object->relocations[i].is_external);
        s36_write_number(writer, object->relocations[i].target);
        s36_write_number(writer, object->relocations[i].use);
    }
    s36_write_number(writer, object->line_count);
    for (size_t i = 0; i < object->line_count; i++) {
        write_place(writer, object->lines[i].place);
        s36_write_number(writer, object->lines[i].line);
    }
}

static struct link36_place read_place(const struct link36_object *object, struct s36_reader *reader)
{
    struct link36_place place;

    place.section = s36_read_number(reader, object->section_count - 1);
    place.offset = s36_read_number(reader, S36_ADDRESSES);
    return place;
}

static bool read_sections(struct link36_object *object, struct s36_reader *reader)
{
    for (size_t left = s36_read_number(reader, S36_SEGMENTS_MAX); left && !reader->failed; left--) {
        struct link36_section *section = S36_APPEND(object->sections, object->section_count);
        if (!section)
            return false;
        s36_read_string(reader, section->name, sizeof section->name);
        section->origin = s36_read_number(reader, S36_ADDRESSES - 1);
        section->alignment = s36_read_number(reader, S36_PAGE_BYTES);
        section->size = s36_read_number(reader, S36_ADDRESSES - section->origin);
        section->bytes = s36_read_copy(reader, section->size);
        reader->failed |= !section->alignment;
    }
    return object->section_count && !reader->failed;
}

static bool read_symbols(const struct link36_object *object, struct s36_reader *reader,
                         struct link36_symbol **symbols, size_t *count)
{
    for (size_t left = s36_read_number(reader, LINK36_SYMBOLS_MAX); left && !reader->failed;
         left--) {
        struct link36_symbol *symbol = s36_append(symbols, count, sizeof **symbols);
        if (!symbol)
            return false;
        s36_read_string(reader, symbol->name, sizeof symbol->name);
        symbol->place = read_place(object, reader);
        symbol->line = s36_read_number(reader, UINT32_MAX);
    }
    return true;
}

static bool read_relocations(struct link36_object *object, struct s36_reader *reader)
{
    for (size_t left = s36_read_number(reader, UINT32_MAX); left && !reader->failed; left--) {
        struct link36_relocation *each = S36_APPEND(object->relocations, object->relocation_count);
        if (!each)
            return false;
        each->place = read_place(object, reader);
        each->is_external = s36_read_number(reader, 1);
        each->target = s36_read_number(reader, UINT32_MAX);
        each->use = s36_read_number(reader, LINK36_JUMP);
        if (each->target >= (each->is_external ? object->external_count : object->section_count) ||
            each->place.offset + 2 > object->sections[each->place.section].size)
            return false;
    }
    return true;
}

static bool read_lines(struct link36_object *object, struct s36_reader *reader)
{
    for (size_t left = s36_read_number(reader, UINT32_MAX); left && !reader->failed; left--) {
        struct link36_line *line = S36_APPEND(object->lines, object->line_count);
        if (!line)
            return false;
        line->place = read_place(object, reader);
        line->line = s36_read_number(reader, UINT32_MAX);
    }
    return true;
}

const char *link36_object_read(struct link36_object *object, const uint8_t *bytes, size_t size)
{
    struct s36_reader reader = {.bytes = bytes, .left = size};
    const char *wrong = s36_read_heading(&reader, KIND, VERSION);

    *object = (struct link36_object){0};
    if (wrong)
        return wrong;
    s36_read_string(&reader, object->source, sizeof object->source);
    object->attributes = s36_attributes_read(&reader);
    if (!read_sections(object, &reader))
        return "it is damaged";
    object->start = read_place(object, &reader);
    if (!read_symbols(object, &reader, &object->entries, &object->entry_count) ||
        !read_symbols(object, &reader, &object->externals, &object->external_count) ||
        !read_relocations(object, &reader) || !read_lines(object, &reader) || reader.failed)
        return "it is damaged";
    return NULL;
}

void link36_object_free(struct link36_object *object)
{
    for (size_t i = 0; i < object->section_count; i++)
        free(object->sections[i].bytes);
    free(object->sections);
    free(object->entries);
    free(object->externals);
    free(object->relocations);
    free(object->lines);
    *object = (struct link36_object){0};
}
