/* The dual-address-space facility: a primary and a secondary space, each named by an address-space
 * number (ASN), with moves between the two and calls from one space to another.
 *
 *   CR1  primary segment table            CR3  PSW-key mask, secondary ASN
 *   CR7  secondary segment table          CR4  authorization index, primary ASN
 *   CR5  linkage table                    CR14 ASN first table
 */
#include "emu/s370/cpu/instruction.h"

#define INVALID 0x80000000U /* in an entry of the ASN tables or the linkage table */
#define SUBSYSTEM_LINKAGE 0x80000000U
#define LEFT_HALF 0xFFFF0000U
#define LONGEST_MOVE 256

enum table_bits {
    SECOND_TABLE_ORIGIN = 0x00FFFFF0,
    AUTHORITY_TABLE_ORIGIN = 0x00FFFFFC,
    LINKAGE_TABLE_ORIGIN = 0x00FFFF80,
    LINKAGE_TABLE_LENGTH = 0x7F,
    ENTRY_TABLE_ORIGIN = 0x00FFFFC0,
    ENTRY_TABLE_LENGTH = 0x3F,
};

enum authority {
    PRIMARY = 0x80,
    SECONDARY = 0x40,
};

/* The low bits of LASP's second address. */
enum load_options {
    FORCE_TRANSLATION = 4,
    USE_GIVEN_INDEX = 2,
    SKIP_AUTHORIZATION = 1,
};

/* An entry of the ASN second table, or the exception that says why there is none. */
struct space {
    enum s370_exception missing;
    uint32_t authority_table;
    uint16_t authorization_index;
    uint16_t authority_length;
    uint32_t segment_table;
    uint32_t linkage_table;
};

static const uint8_t *table_entry(struct s370_cpu *cpu, uint32_t real)
{
    return s370_real_storage(cpu, wrap(real));
}

static void require_translation(struct s370_cpu *cpu)
{
    require(cpu, psw_translates(&cpu->psw), S370_SPECIAL_OPERATION);
}

static void require_secondary_space(struct s370_cpu *cpu)
{
    require_translation(cpu);
    require(cpu, cpu->cr[0] & S370_CR0_SECONDARY_SPACE, S370_SPECIAL_OPERATION);
}

static void require_asn_translation(struct s370_cpu *cpu)
{
    require(cpu, cpu->cr[14] & S370_CR14_ASN_TRANSLATION, S370_SPECIAL_OPERATION);
}

static void require_linkage(struct s370_cpu *cpu)
{
    require_translation(cpu);
    require(cpu, !cpu->psw.secondary && (cpu->cr[5] & SUBSYSTEM_LINKAGE), S370_SPECIAL_OPERATION);
}

static uint16_t primary_asn(const struct s370_cpu *cpu)
{
    return cpu->cr[4];
}

static struct space find_space(struct s370_cpu *cpu, uint16_t asn)
{
    uint32_t first_table = (cpu->cr[14] & S370_CR14_ASN_TABLE) * S370_PAGE;
    uint32_t first = get32(table_entry(cpu, first_table + 4 * (asn >> 6)));
    if (first & INVALID)
        return (struct space){.missing = S370_AFX_TRANSLATION};
    require(cpu, !(first & ~SECOND_TABLE_ORIGIN), S370_ASN_TRANSLATION_SPECIFICATION);
    const uint8_t *entry = table_entry(cpu, first + 16 * (asn & 63));
    struct space space = {
        .authority_table = get32(entry),
        .authorization_index = get16(entry + 4),
        .authority_length = get16(entry + 6),
        .segment_table = get32(entry + 8),
        .linkage_table = get32(entry + 12),
    };
    if (space.authority_table & INVALID)
        return (struct space){.missing = S370_ASX_TRANSLATION};
    require(cpu,
            !(space.authority_table & ~AUTHORITY_TABLE_ORIGIN) && !(space.authority_length & 15),
            S370_ASN_TRANSLATION_SPECIFICATION);
    return space;
}

static struct space require_space(struct s370_cpu *cpu, uint16_t asn)
{
    require_asn_translation(cpu);
    struct space space = find_space(cpu, asn);
    if (space.missing)
        s370_nullify(cpu, space.missing, asn);
    return space;
}

/* The authority table has two bits for each authorization index. */
static bool authorized(struct s370_cpu *cpu, const struct space *space, uint16_t index,
                       enum authority authority)
{
    if ((index & ~15) > space->authority_length)
        return false;
    return *table_entry(cpu, space->authority_table + index / 4) << 2 * (index % 4) & authority;
}

static void set_secondary(struct s370_cpu *cpu, uint16_t asn, uint32_t segment_table)
{
    cpu->cr[3] = (cpu->cr[3] & LEFT_HALF) | asn;
    cpu->cr[7] = segment_table;
    s370_purge(cpu);
}

static bool switch_is_watched(const struct s370_cpu *cpu, const struct space *space)
{
    return (cpu->cr[1] | space->segment_table) & S370_CR1_SPACE_SWITCH_EVENT;
}

static void set_primary(struct s370_cpu *cpu, uint16_t asn, const struct space *space)
{
    cpu->cr[1] = space->segment_table;
    cpu->cr[4] = (uint32_t)space->authorization_index << 16 | asn;
    cpu->cr[5] = space->linkage_table;
    s370_purge(cpu);
}

static _Noreturn void report_space_switch(struct s370_cpu *cpu, uint16_t old_asn)
{
    put32(s370_low_storage(cpu) + S370_TRANSLATION_ADDRESS, old_asn);
    s370_complete(cpu, S370_SPACE_SWITCH_EVENT);
}

/* A linkage word is an instruction address, with the problem-state bit at its right. */
static void follow_linkage(struct s370_cpu *cpu, uint32_t word)
{
    cpu->psw.problem = word & 1;
    branch_to(cpu, word & ~1U);
}

void s370_set_address_space_control(struct s370_cpu *cpu, uint64_t text)
{
    unsigned mode = based_address(cpu, text) >> 8 & 15;
    require_secondary_space(cpu);
    require(cpu, mode <= 1, S370_SPECIFICATION);
    cpu->psw.secondary = mode;
    call_attention(cpu);
}

static uint32_t *extraction_register(struct s370_cpu *cpu, uint64_t text)
{
    require_translation(cpu);
    require_extraction_authority(cpu);
    return &cpu->gr[field_rre_r1(text)];
}

void s370_insert_address_space_control(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t *target = extraction_register(cpu, text);
    *target = (*target & ~0xFF00U) | cpu->psw.secondary << 8;
    cpu->psw.condition = cpu->psw.secondary;
}

void s370_extract_primary_asn(struct s370_cpu *cpu, uint64_t text)
{
    *extraction_register(cpu, text) = primary_asn(cpu);
}

void s370_extract_secondary_asn(struct s370_cpu *cpu, uint64_t text)
{
    *extraction_register(cpu, text) = cpu->cr[3] & ~LEFT_HALF;
}

void s370_set_secondary_asn(struct s370_cpu *cpu, uint64_t text)
{
    uint16_t asn = cpu->gr[field_rre_r1(text)];
    require_translation(cpu);
    require_asn_translation(cpu);
    if (asn == primary_asn(cpu)) {
        set_secondary(cpu, asn, cpu->cr[1]);
        return;
    }
    struct space space = require_space(cpu, asn);
    if (!authorized(cpu, &space, cpu->cr[4] >> 16, SECONDARY))
        s370_nullify(cpu, S370_SECONDARY_AUTHORITY, asn);
    set_secondary(cpu, asn, space.segment_table);
}

/* An entry of an entry table. */
struct entry_point {
    uint16_t callers_keys;
    uint16_t asn; /* 0 for the caller's own space */
    uint32_t linkage;
    uint32_t parameter;
    uint16_t added_keys;
};

/* A program-call number is a linkage index of 12 bits and an entry index of 8. */
static struct entry_point find_entry_point(struct s370_cpu *cpu, uint32_t number)
{
    uint32_t linkage_index = number >> 8;
    uint32_t entry_index = number & 0xFF;
    if (linkage_index / 32 > (cpu->cr[5] & LINKAGE_TABLE_LENGTH))
        s370_nullify(cpu, S370_LX_TRANSLATION, number);
    uint32_t table =
        get32(table_entry(cpu, (cpu->cr[5] & LINKAGE_TABLE_ORIGIN) + 4 * linkage_index));
    if (table & INVALID)
        s370_nullify(cpu, S370_LX_TRANSLATION, number);
    require(cpu, table == wrap(table), S370_PC_TRANSLATION_SPECIFICATION);
    if (entry_index / 4 > (table & ENTRY_TABLE_LENGTH))
        s370_nullify(cpu, S370_EX_TRANSLATION, number);
    const uint8_t *entry = table_entry(cpu, (table & ENTRY_TABLE_ORIGIN) + 16 * entry_index);
    require(cpu, entry[4] == 0, S370_PC_TRANSLATION_SPECIFICATION);
    return (struct entry_point){
        .callers_keys = get16(entry),
        .asn = get16(entry + 2),
        .linkage = get32(entry + 4),
        .parameter = get32(entry + 8),
        .added_keys = get16(entry + 12),
    };
}

void s370_program_call(struct s370_cpu *cpu, uint64_t text)
{
    require_linkage(cpu);
    struct entry_point entry = find_entry_point(cpu, based_address(cpu, text) & 0xFFFFF);
    require(cpu, !cpu->psw.problem || (entry.callers_keys & cpu->cr[3] >> 16),
            S370_PRIVILEGED_OPERATION);
    struct space space = entry.asn ? require_space(cpu, entry.asn) : (struct space){0};
    uint16_t caller = primary_asn(cpu);

    cpu->gr[3] = (cpu->cr[3] & LEFT_HALF) | caller;
    cpu->gr[4] = entry.parameter;
    cpu->gr[14] = cpu->psw.address | cpu->psw.problem;
    note_register(cpu, 3);
    note_register(cpu, 4);
    note_register(cpu, 14);
    cpu->cr[3] |= (uint32_t)entry.added_keys << 16;
    set_secondary(cpu, caller, cpu->cr[1]);
    follow_linkage(cpu, entry.linkage);
    if (!entry.asn)
        return;
    bool watched = switch_is_watched(cpu, &space);
    set_primary(cpu, entry.asn, &space);
    if (watched || s370_events_due(cpu))
        report_space_switch(cpu, caller);
}

void s370_program_transfer(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t keys_and_asn = cpu->gr[field_rre_r1(text)];
    uint32_t linkage = cpu->gr[field_rre_r2(text)];
    uint16_t asn = keys_and_asn;
    uint16_t old_asn = primary_asn(cpu);
    require_linkage(cpu);
    require(cpu, !cpu->psw.problem || (linkage & 1), S370_PRIVILEGED_OPERATION);
    require(cpu, linkage == wrap(linkage), S370_SPECIFICATION);
    bool watched = false;
    if (asn != old_asn) {
        struct space space = require_space(cpu, asn);
        if (!authorized(cpu, &space, cpu->cr[4] >> 16, PRIMARY))
            s370_nullify(cpu, S370_PRIMARY_AUTHORITY, asn);
        watched = switch_is_watched(cpu, &space);
        set_primary(cpu, asn, &space);
    }
    cpu->cr[3] &= keys_and_asn;
    set_secondary(cpu, asn, cpu->cr[1]);
    follow_linkage(cpu, linkage);
    if (watched || (asn != old_asn && s370_events_due(cpu)))
        report_space_switch(cpu, old_asn);
}

/* Returns the condition code: 1 if the primary space is not available, 2 if the secondary is not
 * available or not authorized, 3 if the switch would be an event. */
static uint8_t load_parameters(struct s370_cpu *cpu, uint32_t new_cr3, uint32_t new_cr4,
                               unsigned options)
{
    uint16_t primary_number = new_cr4;
    uint16_t secondary_number = new_cr3;
    struct space primary = {
        .authorization_index = cpu->cr[4] >> 16,
        .segment_table = cpu->cr[1],
        .linkage_table = cpu->cr[5],
    };
    if ((options & FORCE_TRANSLATION) || primary_number != primary_asn(cpu)) {
        primary = find_space(cpu, primary_number);
        if (primary.missing)
            return 1;
        if (switch_is_watched(cpu, &primary))
            return 3;
    }
    if (options & USE_GIVEN_INDEX)
        primary.authorization_index = new_cr4 >> 16;

    struct space secondary = {.segment_table = cpu->cr[7]};
    bool unchanged = secondary_number == (uint16_t)cpu->cr[3] && !(options & FORCE_TRANSLATION);
    if (secondary_number == primary_number) {
        secondary = primary;
    } else if (!unchanged || !(options & SKIP_AUTHORIZATION)) {
        secondary = find_space(cpu, secondary_number);
        if (secondary.missing)
            return 2;
        if (!(options & SKIP_AUTHORIZATION) &&
            !authorized(cpu, &secondary, primary.authorization_index, SECONDARY))
            return 2;
    }
    cpu->cr[3] = new_cr3;
    set_secondary(cpu, secondary_number, secondary.segment_table);
    set_primary(cpu, primary_number, &primary);
    return 0;
}

void s370_load_address_space_parameters(struct s370_cpu *cpu, uint64_t text)
{
    require_asn_translation(cpu);
    uint64_t given = fetch(cpu, aligned_address(cpu, text, 8), 8);
    cpu->psw.condition = load_parameters(cpu, given >> 32, given, second_address(cpu, text));
}

/* R1 holds the true length. Condition code 3 says that only the first 256 bytes were moved. */
static void move_between(struct s370_cpu *cpu, uint64_t text, struct s370_accessor target,
                         struct s370_accessor source)
{
    uint32_t true_length = cpu->gr[field_r1(text)];
    uint32_t length = true_length < LONGEST_MOVE ? true_length : LONGEST_MOVE;
    if (length > 0) {
        struct s370_span from =
            s370_locate_as(cpu, second_address(cpu, text), length, S370_FETCH, source);
        struct s370_span to =
            s370_locate_as(cpu, based_address(cpu, text), length, S370_STORE, target);
        for (uint32_t i = 0; i < length; i++)
            *span_byte(&to, i) = *span_byte(&from, i);
    }
    cpu->psw.condition = length < true_length ? 3 : 0;
}

static struct s370_accessor with_r3_key(struct s370_cpu *cpu, uint64_t text, bool secondary)
{
    return (struct s370_accessor){authorized_key(cpu, cpu->gr[field_r3(text)]), secondary};
}

void s370_move_with_key(struct s370_cpu *cpu, uint64_t text)
{
    struct s370_accessor program = {cpu->psw.key, cpu->psw.secondary};
    move_between(cpu, text, program, with_r3_key(cpu, text, cpu->psw.secondary));
}

void s370_move_to_primary(struct s370_cpu *cpu, uint64_t text)
{
    struct s370_accessor primary = {.key = cpu->psw.key};
    require_secondary_space(cpu);
    move_between(cpu, text, primary, with_r3_key(cpu, text, true));
}

void s370_move_to_secondary(struct s370_cpu *cpu, uint64_t text)
{
    struct s370_accessor primary = {.key = cpu->psw.key};
    require_secondary_space(cpu);
    move_between(cpu, text, with_r3_key(cpu, text, true), primary);
}
