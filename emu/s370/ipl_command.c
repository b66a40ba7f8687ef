#include "emu/s370/ipl_command.h"

#include "lib/text/words.h"

#include <strings.h>

#define KEYWORD_LENGTH 5

static const char **operand_for(struct s370_ipl_command *command, const char **word)
{
    const char **keyword = !strncasecmp(*word, "LOAD=", KEYWORD_LENGTH)   ? &command->load
                           : !strncasecmp(*word, "SAVE=", KEYWORD_LENGTH) ? &command->save
                           : !strncasecmp(*word, "NAME=", KEYWORD_LENGTH) ? &command->name
                                                                          : NULL;
    if (!keyword)
        return command->configuration ? &command->address : &command->configuration;
    *word += KEYWORD_LENGTH;
    return keyword;
}

bool s370_ipl_parse(struct s370_ipl_command *command, int count, char *const *words, FILE *notes)
{
    bool good = true;

    for (int i = 0; i < count; i++) {
        const char *word = words[i];
        const char **operand = operand_for(command, &word);
        good &= !*operand && *word;
        *operand = word;
    }
    if (!good || !command->configuration) {
        fputs("IPL: usage: IPL " S370_IPL_USAGE "\n", notes);
        return false;
    }
    if (!command->name)
        command->name = command->configuration;
    return true;
}

/* Where a system most likely is: on the first disk, or else on the first tape, or else on cards. */
static const struct s370_device *likely_device(const struct s370_configuration *configuration)
{
    const struct s370_device_kind *const kinds[] = {&s370_disk, &s370_tape, &s370_reader};

    for (size_t kind = 0; kind < 3; kind++) {
        for (size_t i = 0; i < configuration->device_count; i++) {
            const struct s370_device *device = configuration->devices[i];
            if (device->kind == kinds[kind] && device->image.size)
                return device;
        }
    }
    return NULL;
}

/* Returns NULL after saying why. */
static const struct s370_device *load_device(struct s370_ipl_command *command, FILE *notes)
{
    uint64_t address;

    if (!command->address) {
        const struct s370_device *device = likely_device(&command->machine.configuration);
        if (device)
            fprintf(notes, "no address was given, so the IPL is from %03X (%s)\n", device->address,
                    device->image.name);
        else
            fprintf(notes, "%s: there is no disk, tape or deck to IPL from\n", command->name);
        return device;
    }
    if (!words_number(command->address, 16, UINT16_MAX, &address)) {
        fprintf(notes, "IPL: %s is not a device address, such as 180 or 00C\n", command->address);
        return NULL;
    }
    const struct s370_subchannel *subchannel =
        s370_subchannel_at(&command->machine.channels, (uint32_t)address);
    if (!subchannel)
        fprintf(notes, "%s: there is no device %03X to IPL from\n", command->name,
                (unsigned)address);
    return subchannel ? subchannel->device : NULL;
}

static enum s370_ipl_status start_and_run(struct s370_ipl_command *command, FILE *notes)
{
    struct s370_machine *machine = &command->machine;
    const struct s370_device *device = NULL;

    if (command->load && command->address)
        fprintf(notes, "the core image takes the place of an IPL from %s\n", command->address);
    if (!command->load)
        device = load_device(command, notes);
    if (command->load ? !s370_machine_load_core(machine, command->load) : !device)
        return S370_IPL_REFUSED;
    command->started = true;
    if (device && !s370_machine_ipl(machine, device->address))
        return S370_IPL_ABNORMAL;
    return s370_machine_run(machine) ? S370_IPL_NORMAL : S370_IPL_ABNORMAL;
}

bool s370_ipl_preserve(struct s370_ipl_command *command)
{
    if (!command->started)
        return true;
    bool flushed = s370_machine_flush(&command->machine);
    bool saved = !command->save || s370_machine_save_core(&command->machine, command->save);
    command->started = false;
    return flushed && saved;
}

enum s370_ipl_status s370_ipl_obey(struct s370_ipl_command *command, const struct s370_host *host)
{
    enum s370_ipl_status status = S370_IPL_REFUSED;

    if (s370_machine_open(&command->machine, host, command->configuration, command->name))
        status = start_and_run(command, host->notes);
    bool whole = s370_ipl_preserve(command);
    whole &= s370_machine_close(&command->machine);
    return status == S370_IPL_NORMAL && !whole ? S370_IPL_ABNORMAL : status;
}
