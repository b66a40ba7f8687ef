#include "jobs/ipl/rules/titles.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define PATH_BYTES 4096
#define SEPARATORS "/\\"
#define LAUNCHER "LAUNCHER/"

#define TOO_LONG "its name is too long"
#define OUTSIDE "it is outside the shared folder; name a folder that holds it with --share"

/* A slash before each part, and none of them `.` or `..`. The root is empty. */
struct path {
    char text[PATH_BYTES];
    size_t length;
    bool too_long;
};

static void go_up(struct path *path)
{
    while (path->length && path->text[--path->length] != '/')
        continue;
    path->text[path->length] = '\0';
}

static void follow(struct path *path, const char *name, const char *separators)
{
    while (*name) {
        size_t length = strcspn(name, separators);
        if (length == 2 && !strncmp(name, "..", 2)) {
            go_up(path);
        } else if (path->length + length + 2 > sizeof path->text) {
            path->too_long = true;
        } else if (length > 1 || (length == 1 && *name != '.')) {
            path->length += (size_t)sprintf(path->text + path->length, "/%.*s", (int)length, name);
        }
        name += length + (name[length] != '\0');
    }
}

static bool is_within(const struct path *path, const struct path *folder)
{
    return !strncmp(path->text, folder->text, folder->length) &&
           (path->text[folder->length] == '/' || !path->text[folder->length]);
}

static const char *finish(const struct path *path, size_t skipped, const char *prefix, char *title,
                          size_t size)
{
    int length = snprintf(title, size, "%s%s", prefix, path->text + skipped);

    return path->too_long || (size_t)length >= size ? TOO_LONG : NULL;
}

static const char *on_host(const struct ipl_places *places, const char *name, char *title,
                           size_t size)
{
    struct path share = {0}, path = {0};

    follow(&share, places->share, "/");
    if (*name != '/') {
        follow(&path, places->folder, "/");
        if (!is_within(&path, &share))
            path = share;
    }
    follow(&path, name, SEPARATORS);
    if (!*places->share || !is_within(&path, &share))
        return OUTSIDE;
    return finish(&path, share.length, "HOST", title, size);
}

static const char *beside(const char *configuration, const char *name, char *title, size_t size)
{
    struct path path = {0}, root;

    follow(&path, configuration, "/");
    go_up(&path);
    root = path;
    root.length = root.length ? 1 + strcspn(root.text + 1, "/") : 0;
    follow(&path, name, SEPARATORS);
    if (!path.length || !is_within(&path, &root))
        return OUTSIDE;
    return finish(&path, 1, "", title, size);
}

const char *ipl_title(const struct ipl_places *places, const char *name, char *title, size_t size)
{
    if (*name == '/' || !strncmp(places->configuration, LAUNCHER, strlen(LAUNCHER)))
        return on_host(places, name, title, size);
    return beside(places->configuration, name, title, size);
}
