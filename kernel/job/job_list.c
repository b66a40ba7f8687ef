#include "kernel/job/job_list.h"

#include "boot/multiboot.h"
#include "kernel/mm/access.h"
#include "kernel/panic.h"
#include "kernel/svc.h"
#include "kernel/x86.h"
#include "lib/text/words.h"

#include <elf.h>
#include <string.h>

#define JOB_LIST_SIZE 256

static struct image images[BOOT_MODULES_MAX];
static struct program programs[JOB_LIST_SIZE];
static size_t program_count;

static void add_definitions(const struct image *image, const struct job_definition *definitions,
                            size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (program_count == JOB_LIST_SIZE)
            panic("the job list is full");
        if (job_list_find(definitions[i].name))
            panic("two job programs have one name");
        programs[program_count++] = (struct program){&definitions[i], .image = image};
    }
}

/* The modules are the system's own, linked by lib/job/job.ld. */
static void read_image(struct image *image, const char *file)
{
    const Elf64_Ehdr *header = (const void *)file;
    const Elf64_Phdr *parts = (const void *)(file + header->e_phoff);
    const Elf64_Shdr *sections = (const void *)(file + header->e_shoff);
    const char *names = file + sections[header->e_shstrndx].sh_offset;

    image->entry = header->e_entry;
    for (const Elf64_Phdr *part = parts; part < parts + header->e_phnum; part++)
        if (part->p_type == PT_LOAD)
            *(part->p_flags & PF_W ? &image->data : &image->code) = (struct image_part){
                part->p_vaddr, file + part->p_offset, part->p_filesz, part->p_memsz};
    for (const Elf64_Shdr *section = sections; section < sections + header->e_shnum; section++)
        if (!strcmp(names + section->sh_name, ".joblist"))
            add_definitions(image, (const void *)(file + section->sh_offset),
                            section->sh_size / sizeof(struct job_definition));
}

void job_list_start(void)
{
    for (size_t i = 0; i < boot.module_count; i++) {
        const char *file = from_real(boot.modules[i].range.start);
        if (!memcmp(file, ELFMAG, SELFMAG))
            read_image(&images[i], file);
    }
}

struct program *job_list_entry(size_t index)
{
    for (struct program *program = programs; program < programs + program_count; program++)
        if (program->definition && index-- == 0)
            return program;
    return NULL;
}

struct program *job_list_vacancy(void)
{
    for (struct program *program = programs; program < programs + program_count; program++)
        if (!program->definition)
            return program;
    return program_count < JOB_LIST_SIZE ? &programs[program_count++] : NULL;
}

struct program *job_list_find(const char *line)
{
    char start[JOB_NAME_MAX + 2];
    char *name;

    while (*line == ' ' || *line == '\t')
        line++;
    strlcpy(start, line, sizeof start);
    if (!words_split(start, &name, 1))
        return NULL;
    for (struct program *program = programs; program < programs + program_count; program++)
        if (program->definition && !program->image->is_withdrawn &&
            words_equal(program->definition->name, name))
            return program;
    return NULL;
}

void job_list_withdraw(uint64_t frame)
{
    for (size_t i = 0; i < boot.module_count; i++)
        if (frame >= boot.modules[i].range.start && frame < boot.modules[i].range.end)
            images[i].is_withdrawn = true;
}

long svc_job_list(const struct svc_call *call)
{
    const struct program *program = job_list_entry(call->first);

    if (!program)
        return -ERROR_NO_SUCH_PROGRAM;
    long result = job_store(call->second, program->definition, sizeof *program->definition);
    return result < 0 ? result : program->active_task;
}
