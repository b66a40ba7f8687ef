/* #RPG, #ASM and #OLINK: the compiler, the assembler and the linkage editor as job steps. */
#include "lang/ocl/utilities.h"

#include "emu/s36/msp/msp.h"
#include "lang/ocl/build.h"
#include "lib/text/words.h"

#include <stdlib.h>
#include <string.h>

/* A member that came from the reader does not say what language it is in. */
static bool translate(struct ocl *ocl, bool is_rpg, struct link36_object *object,
                      struct ocl_link *link, struct ocl_library *output)
{
    const struct ocl_operands *operands = &ocl->load.compile;
    const char *options = ocl_value(operands, "OPTIONS"), *named = ocl_value(operands, "OUTLIB");
    struct ocl_library *input = &link->libraries[link->library_count++];
    struct ocl_member source;

    link->name = ocl_value(operands, "SOURCE");
    link->lists_map = ocl_is_among("MAP", options);
    link->attributes.keeps_overlays = ocl_is_among("MRO", options) || ocl_is_yes(operands, "MRO");
    if (!link->name[0])
        return s36_fail(&ocl->job, "%s needs // COMPILE SOURCE-member", ocl->load.name);
    if (!ocl_library_named(ocl, ocl_value(operands, "INLIB"), input))
        return false;
    *output = *input;
    if (named[0] && !ocl_library_named(ocl, named, output))
        return false;
    if (!ocl_find_member(ocl, input, link->name, OCL_SOURCE, is_rpg ? "RPG" : "S36", &source) &&
        !ocl_find_member(ocl, input, link->name, OCL_SOURCE, "SRC TXT", &source))
        return s36_fail(&ocl->job, "there is no %s source member %.30s in %s",
                        is_rpg ? "RPG" : "assembler", link->name, input->title);
    return ocl_translate(ocl, &source, is_rpg,
                         ocl_is_among("PRINT", options) || ocl_is_among("LIST", options), object,
                         &link->region);
}

static bool link_and_save(struct ocl *ocl, struct ocl_link *link, struct link36_object *objects,
                          size_t count, const struct ocl_library *output)
{
    struct s36_writer contents = {0};
    struct s36_program program;
    bool succeeded = ocl_link(ocl, link, objects, count, &program);

    if (succeeded) {
        s36_program_write(&program, &contents);
        succeeded = ocl_write_member(ocl, output, link->name, OCL_LOAD, NULL, &contents);
    }
    s36_program_free(&program);
    free(contents.bytes);
    return succeeded;
}

bool ocl_rpg_utility(struct ocl *ocl)
{
    struct link36_object object = {0};
    struct ocl_library output;
    struct ocl_link link = {0};
    bool succeeded = translate(ocl, true, &object, &link, &output) &&
                     link_and_save(ocl, &link, &object, 1, &output);

    link36_object_free(&object);
    return succeeded;
}

bool ocl_assembler_utility(struct ocl *ocl)
{
    struct link36_object object = {0};
    struct s36_writer contents = {0};
    struct ocl_library output;
    struct ocl_link link = {0};
    bool succeeded = translate(ocl, false, &object, &link, &output);

    if (succeeded) {
        link36_object_write(&object, &contents);
        succeeded = ocl_write_member(ocl, &output, link.name, OCL_SUBROUTINE, NULL, &contents);
    }
    link36_object_free(&object);
    free(contents.bytes);
    return succeeded;
}

struct linkage {
    struct ocl_link link;
    char name[S36_NAME_SIZE];
    struct ocl_library output;
    struct link36_object *objects;
    size_t count;
};

static bool add_library(struct ocl *ocl, struct linkage *linkage, const char *name)
{
    struct ocl_link *link = &linkage->link;

    if (link->library_count == OCL_LINK_LIBRARIES_MAX - OCL_SEARCHED_MAX)
        return s36_fail(&ocl->job, "there may be up to %u libraries of subroutines",
                        (unsigned)link->library_count);
    return ocl_library_named(ocl, name, &link->libraries[link->library_count++]);
}

/* The first module is the main program. Its name and library are the usual ones for the result. */
static bool module(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    struct linkage *linkage = state;
    const char *name = ocl_value(operands, "NAME");
    struct ocl_library library;
    bool is_found;

    if (!ocl_check_member_name(ocl, name) ||
        !ocl_library_named(ocl, ocl_value(operands, "INLIB"), &library) ||
        (!linkage->count && !add_library(ocl, linkage, ocl_value(operands, "INLIB"))))
        return false;
    if (!linkage->name[0])
        s36_copy_string(linkage->name, sizeof linkage->name, name);
    if (!linkage->output.title[0])
        linkage->output = library;
    struct link36_object *object =
        linkage->count < S36_SEGMENTS_MAX ? S36_APPEND(linkage->objects, linkage->count) : NULL;
    if (!object)
        return s36_fail(&ocl->job, "there are too many modules");
    return ocl_get_subroutine(ocl, &library, name, object, &is_found) &&
           (is_found ||
            s36_fail(&ocl->job, "there is no subroutine member %s in %s", name, library.title));
}

static bool phase(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    struct linkage *linkage = state;
    const char *name = ocl_value(operands, "NAME"), *library = ocl_value(operands, "OUTLIB");

    if (name[0])
        s36_copy_string(linkage->name, sizeof linkage->name, name);
    return (!name[0] || ocl_check_member_name(ocl, name)) &&
           (!library[0] || ocl_library_named(ocl, library, &linkage->output));
}

/* An attribute, MAP, a size in KB, or a library of subroutines. */
static bool take_word(struct ocl *ocl, struct linkage *linkage, const char *word)
{
    uint64_t kilobytes;

    if (!strcmp(word, "MAP"))
        linkage->link.lists_map = true;
    else if (words_number(word, 10, S36_ADDRESSES / 1024, &kilobytes))
        linkage->link.region = kilobytes * 1024;
    else if (!s36_attributes_set(&linkage->link.attributes, word))
        return ocl_library_exists(ocl, word)
                   ? add_library(ocl, linkage, word)
                   : s36_fail(&ocl->job, "%.30s is not an attribute, a size in KB or a library",
                              word);
    return true;
}

static bool options(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    struct linkage *linkage = state;
    char text[3 * OCL_LINE_SIZE], *words[OCL_PARAMETERS];

    snprintf(text, sizeof text, "%s %s %s", ocl_value(operands, "ATTR"),
             ocl_value(operands, "STORE"), ocl_value(operands, "SUBLIB"));
    linkage->link.lists_map |= ocl_is_yes(operands, "MAP");
    int count = words_split(text, words, OCL_PARAMETERS);
    for (int i = 0; i < count; i++)
        if (!take_word(ocl, linkage, words[i]))
            return false;
    return true;
}

bool ocl_link_utility(struct ocl *ocl)
{
    static const struct ocl_utility_statement statements[] = {
        {"MODULE", "NAME INLIB", module},
        {"PHASE", "NAME OUTLIB RETAIN", phase},
        {"OPTIONS", "ATTR STORE MAP SUBLIB", options},
        {NULL, NULL, NULL},
    };
    struct linkage linkage = {.link.name = linkage.name};
    bool succeeded =
        ocl_utility_statements(ocl, statements, &linkage) &&
        (linkage.count || s36_fail(&ocl->job, "#OLINK needs // MODULE NAME-member")) &&
        link_and_save(ocl, &linkage.link, linkage.objects, linkage.count, &linkage.output);

    for (size_t i = 0; i < linkage.count; i++)
        link36_object_free(&linkage.objects[i]);
    free(linkage.objects);
    return succeeded;
}
