/* Builds and runs a System/36 program or procedure on the host, as `glasshouse run` does.
 *
 *   s36_run [option...] FILE [word...]      the words are those of RUN
 *   s36_run [option...] --station FOLDER    a command station
 *
 * --listing is the word LIST. --date MMDDYY sets the day; the clock otherwise stands at 09:30:15 on
 * 13 September 1986. --pack DIR keeps the pack's files in a folder, with = for the slash. --trace
 * shows the regions taken, and the instructions run. */
#include "lib/rules/calendar.h"
#include "lib/text/text.h"
#include "tests/unit/s36/stand_in.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#define WORDS_MAX 64
#define PATH_SIZE 4096

/* The folder is emptied, so that it has only what is saved afterwards. */
static void load_pack(struct stand_in *system, const char *folder)
{
    DIR *files = opendir(folder);
    char path[PATH_SIZE];

    for (struct dirent *entry; files && (entry = readdir(files));) {
        char *mark = strchr(entry->d_name, '=');
        snprintf(path, sizeof path, "%s/%s", folder, entry->d_name);
        FILE *file = mark ? fopen(path, "rb") : NULL;
        uint8_t *bytes;
        size_t size;
        if (!file || text_slurp(file, &bytes, &size))
            continue;
        *mark = '/';
        stand_in_put(system, entry->d_name, bytes, size);
        free(bytes);
        fclose(file);
        remove(path);
    }
    if (files)
        closedir(files);
}

static void save_pack(struct stand_in *system, const char *folder)
{
    char path[PATH_SIZE];

    for (struct stand_in_file *each = system->files;
         each && each < system->files + system->file_count; each++) {
        *strchr(each->title, '/') = '=';
        snprintf(path, sizeof path, "%s/%s", folder, each->title);
        FILE *file = fopen(path, "wb");
        if (!file ||
            (each->contents.size && !fwrite(each->contents.bytes, each->contents.size, 1, file)) ||
            fclose(file))
            abort();
    }
}

static void set_date(struct stand_in *system, const char *text)
{
    unsigned date = strtoul(text, NULL, 10), year = date % 100;
    int64_t days = calendar_days(year + (year < 70 ? 2000 : 1900), date / 10000, date / 100 % 100);

    system->clock = system->clock % (SECONDS_A_DAY * 1000000LL) + days * SECONDS_A_DAY * 1000000;
}

int main(int count, char **arguments)
{
    char *words[WORDS_MAX], title[PATH_SIZE], *pack = NULL, *path = NULL;
    bool is_station = false;
    struct stand_in system;
    int word_count = 1;

    stand_in_begin(&system, stdin, stdout, stderr);
    for (int i = 1; i < count && word_count < WORDS_MAX; i++) {
        if (!strcmp(arguments[i], "--pack") && i + 1 < count)
            pack = arguments[++i];
        else if (!strcmp(arguments[i], "--date") && i + 1 < count)
            set_date(&system, arguments[++i]);
        else if (!strcmp(arguments[i], "--trace"))
            system.trace = stderr;
        else if (!strcmp(arguments[i], "--station"))
            is_station = true;
        else if (!strcmp(arguments[i], "--listing"))
            words[word_count++] = "LIST";
        else if (path)
            words[word_count++] = arguments[i];
        else
            path = arguments[i];
    }
    if (!path)
        return 2;

    char *slash = is_station ? NULL : strrchr(path, '/');
    snprintf(words[0] = title, sizeof title, "HOST/%s", slash ? slash + 1 : path);
    if (slash)
        *slash = '\0';
    system.folder = slash || is_station ? path : ".";
    if (pack)
        load_pack(&system, pack);
    bool succeeded = is_station ? ocl_command_station(&system.host, "HOST")
                                : stand_in_run(&system, word_count, words);
    if (pack)
        save_pack(&system, pack);
    if (system.trace)
        fprintf(stderr, "instructions %llu\n", (unsigned long long)system.instructions);
    stand_in_end(&system);
    return !succeeded;
}
