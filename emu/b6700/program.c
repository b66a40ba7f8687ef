/* A code file is a series of 48-bit words, high byte first, and the last is a check on the rest. */
#include "emu/b6700/program.h"

#include <stdlib.h>
#include <string.h>

#define MAGIC 0x423637303000ULL /* "B6700" and a NUL */
#define VERSION 1
#define MARK_WORDS 5

struct tape {
    FILE *file;
    const uint8_t *at, *end;
    b6700_word check;
    bool has_failed;
};

void b6700_program_free(struct b6700_program *program)
{
    for (uint32_t i = 0; i < program->segment_count; i++)
        free(program->segments[i].words);
    for (uint32_t i = 0; i < program->scope_count; i++)
        free(program->scopes[i]);
    free(program->source_name);
    free(program->segments);
    free(program->marks);
    free(program->scopes);
    *program = (struct b6700_program){0};
}

const struct program_mark *b6700_mark_at(const struct b6700_program *program, unsigned sdi,
                                         uint32_t place)
{
    uint32_t segment = sdi - SDI_LEVEL_1 - DICTIONARY_POOL, low = 0, high = program->mark_count;

    while (low < high) {
        uint32_t middle = (low + high) / 2;
        const struct program_mark *mark = &program->marks[middle];
        if (mark->segment < segment || (mark->segment == segment && mark->place <= place))
            low = middle + 1;
        else
            high = middle;
    }
    return low && program->marks[low - 1].segment == segment ? &program->marks[low - 1] : NULL;
}

static void add_to_check(struct tape *tape, b6700_word word)
{
    tape->check = (tape->check * 1000003 + word) & WORD_MASK;
}

static void put(struct tape *tape, b6700_word word)
{
    for (unsigned i = 0; i < WORD_BYTES; i++)
        putc(syllable_at(&word, i), tape->file);
    add_to_check(tape, word);
}

static void put_text(struct tape *tape, const char *text)
{
    size_t length = strlen(text);

    put(tape, length);
    for (size_t at = 0; at < length;) {
        b6700_word word = 0;
        for (unsigned i = 0; i < WORD_BYTES; i++, at++)
            word = word << 8 | (at < length ? (uint8_t)text[at] : 0);
        put(tape, word);
    }
}

void b6700_write_code_file(const struct b6700_program *program, FILE *file)
{
    struct tape tape = {.file = file};

    put(&tape, MAGIC);
    put(&tape, VERSION);
    put_text(&tape, program->source_name);
    put(&tape, program->entry);
    put(&tape, program->segment_count);
    for (uint32_t i = 0; i < program->segment_count; i++) {
        put(&tape, program->segments[i].use);
        put(&tape, program->segments[i].length);
        for (uint32_t k = 0; k < program->segments[i].length; k++)
            put(&tape, program->segments[i].words[k]);
    }
    put(&tape, program->scope_count);
    for (uint32_t i = 0; i < program->scope_count; i++)
        put_text(&tape, program->scopes[i]);
    put(&tape, program->mark_count);
    for (uint32_t i = 0; i < program->mark_count; i++) {
        const struct program_mark *mark = &program->marks[i];
        const uint32_t fields[MARK_WORDS] = {mark->segment, mark->place, mark->line, mark->scope,
                                             mark->level};
        for (unsigned k = 0; k < MARK_WORDS; k++)
            put(&tape, fields[k]);
    }
    put(&tape, tape.check);
}

static b6700_word get(struct tape *tape, b6700_word limit)
{
    b6700_word word = 0;

    tape->has_failed |= tape->end - tape->at < WORD_BYTES;
    for (unsigned i = 0; i < WORD_BYTES && !tape->has_failed; i++)
        word = word << 8 | *tape->at++;
    add_to_check(tape, word);
    tape->has_failed |= word > limit;
    return tape->has_failed ? 0 : word;
}

/* Reads a count, which the rest of the file must be able to hold, and makes room for it. */
static void *get_room(struct tape *tape, uint32_t *count, size_t limit, size_t size)
{
    size_t left = (size_t)(tape->end - tape->at);

    *count = (uint32_t)get(tape, limit < left ? limit : left);
    void *room = calloc(*count + WORD_BYTES, size);
    if (!room) {
        tape->has_failed = true;
        *count = 0;
    }
    return room;
}

static char *get_text(struct tape *tape)
{
    uint32_t length;
    char *text = get_room(tape, &length, MEMORY_WORDS, 1);

    for (uint32_t at = 0; at < length;) {
        b6700_word word = get(tape, WORD_MASK);
        for (unsigned i = 0; i < WORD_BYTES; i++)
            text[at++] = (char)syllable_at(&word, i);
    }
    return text;
}

static void get_segment(struct tape *tape, struct program_segment *segment)
{
    segment->use = get(tape, USE_DOUBLES);
    segment->words =
        get_room(tape, &segment->length,
                 segment->use == USE_CODE ? SEGMENT_WORDS_MAX : POOL_WORDS_MAX, sizeof(b6700_word));
    for (uint32_t k = 0; k < segment->length; k++)
        segment->words[k] =
            tagged(segment->use == USE_CODE ? TAG_CONTROL : TAG_SINGLE, get(tape, WORD_MASK));
}

bool b6700_is_code_file(const uint8_t *bytes, size_t size)
{
    return get(&(struct tape){.at = bytes, .end = bytes + size}, WORD_MASK) == MAGIC;
}

const char *b6700_read_code_file(struct b6700_program *program, const uint8_t *bytes, size_t size)
{
    struct tape tape = {.at = bytes, .end = bytes + size};

    *program = (struct b6700_program){0};
    if (get(&tape, WORD_MASK) != MAGIC)
        return "not a B6700 code file";
    if (get(&tape, WORD_MASK) != VERSION)
        return "a code file of another version; compile it again";
    program->source_name = get_text(&tape);
    program->entry = tagged(TAG_PROGRAM, get(&tape, WORD_MASK));
    program->segments = get_room(&tape, &program->segment_count, SEGMENTS_IN_PROGRAM_MAX,
                                 sizeof *program->segments);
    for (uint32_t i = 0; i < program->segment_count; i++)
        get_segment(&tape, &program->segments[i]);
    program->scopes = get_room(&tape, &program->scope_count, MEMORY_WORDS, sizeof(char *));
    for (uint32_t i = 0; i < program->scope_count; i++)
        program->scopes[i] = get_text(&tape);
    program->marks =
        get_room(&tape, &program->mark_count, size / MARK_WORDS, sizeof *program->marks);
    for (uint32_t i = 0; i < program->mark_count; i++) {
        struct program_mark *mark = &program->marks[i];
        mark->segment = (uint32_t)get(&tape, UINT32_MAX);
        mark->place = (uint32_t)get(&tape, UINT32_MAX);
        mark->line = (uint32_t)get(&tape, UINT32_MAX);
        mark->scope = (uint32_t)get(&tape, program->scope_count - 1);
        mark->level = (uint32_t)get(&tape, LEVELS - 1);
    }
    b6700_word check = tape.check;
    if (get(&tape, WORD_MASK) != check || tape.has_failed || tape.at != tape.end ||
        !program->segment_count || !program->scope_count)
        return "the code file is damaged";
    return NULL;
}
