/* Sections and their location counters. Each counter starts at 0, and the control sections are laid
 * end to end, on doubleword boundaries, once their lengths are known. */
#include "lang/asm370/assembly.h"

#include "lang/asm370/punch.h"
#include "lang/loader370/deck.h"

struct section *asm370_add_section(struct assembly *assembly, const char *name,
                                   enum section_kind kind)
{
    struct module *module = &assembly->module;

    if (kind != SECTION_DUMMY && strlen(name) > DECK_NAME_BYTES)
        asm370_report(assembly, false, NULL, "%s: an external name has at most 8 characters", name);
    if (module->id_count == DECK_ID_MAX)
        asm370_abandon(assembly, "there are more than %d sections and external names", DECK_ID_MAX);
    struct section *section = asm370_allocate(&assembly->store, sizeof *section);
    section->name = name;
    section->kind = kind;
    section->id = kind == SECTION_DUMMY ? 0 : ++module->id_count;
    *(module->last_section ? &module->last_section->next : &module->sections) = section;
    module->last_section = section;
    if (kind == SECTION_CONTROL && !module->first_control)
        module->first_control = section;
    if (!*name)
        module->unnamed[kind] = section;
    return section;
}

struct section *asm370_external(struct assembly *assembly, struct slice name,
                                enum section_kind kind)
{
    if (!name.length)
        asm370_fail(assembly, name.text, "expected an external name");
    if (name.length > DECK_NAME_BYTES)
        asm370_fail(assembly, name.text, "%.*s: an external name has at most 8 characters",
                    (int)name.length, name.text);
    struct table_entry *entry = asm370_enter(&assembly->module.externals, name);
    if (!entry->value)
        entry->value = asm370_add_section(assembly, entry->name, kind);
    return entry->value;
}

/* Whatever needs a place before any section has been named is private code. */
struct section *asm370_section(struct assembly *assembly)
{
    struct module *module = &assembly->module;

    if (!module->section)
        module->section = module->unnamed[SECTION_CONTROL];
    if (!module->section && module->generating)
        asm370_fail(assembly, assembly->statement->operands, "no section has begun");
    if (!module->section)
        module->section = asm370_add_section(assembly, "", SECTION_CONTROL);
    if (!assembly->statement->section)
        assembly->statement->section = module->section;
    return module->section;
}

void asm370_move_to(struct assembly *assembly, int64_t location)
{
    struct section *section = asm370_section(assembly);

    if (location >= ASM370_ADDRESS_LIMIT)
        asm370_fail(assembly, assembly->statement->operands, "the section would pass 16 MB");
    section->location = (uint32_t)location;
    if (!assembly->module.generating && section->location > section->length)
        section->length = section->location;
}

void asm370_emit(struct assembly *assembly, const uint8_t *bytes, size_t length)
{
    const struct section *section = asm370_section(assembly);
    struct listing *listing = &assembly->listing;
    uint32_t location = section->location;

    asm370_move_to(assembly, (int64_t)location + (int64_t)length);
    if (!assembly->module.generating || section->kind != SECTION_CONTROL)
        return;
    asm370_charge(assembly, length);
    asm370_punch_text(assembly, section, section->origin + location, bytes, length);
    if (location < assembly->statement->location)
        return;
    for (size_t i = 0; i < length && listing->byte_count < sizeof listing->bytes; i++)
        listing->bytes[listing->byte_count++] = bytes[i];
}

void asm370_align(struct assembly *assembly, unsigned boundary, bool with_zeros)
{
    static const uint8_t zeros[8];
    uint32_t location = asm370_section(assembly)->location, gap = -location % boundary;

    if (with_zeros)
        asm370_emit(assembly, zeros, gap);
    else
        asm370_move_to(assembly, location + gap);
}

void asm370_assign_origins(struct assembly *assembly)
{
    const struct section *first = assembly->module.first_control;
    uint32_t next = first ? first->origin : 0;

    for (struct section *section = assembly->module.sections; section; section = section->next) {
        if (section->kind != SECTION_CONTROL)
            continue;
        section->origin = (next + 7) & ~7U;
        next = section->origin + section->length;
        if (next >= ASM370_ADDRESS_LIMIT)
            asm370_abandon(assembly, "the control sections together pass 16 MB");
    }
}
