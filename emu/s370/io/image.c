#include "emu/s370/io/image.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PAGE_BYTES 65536U

void s370_image_remark(const struct s370_image *image, const char *format, ...)
{
    va_list arguments;

    fprintf(image->host->notes, "%s: ", image->name);
    va_start(arguments, format);
    vfprintf(image->host->notes, format, arguments);
    va_end(arguments);
    fputc('\n', image->host->notes);
    fflush(image->host->notes);
}

static bool fail(struct s370_image *image, const char *action, const char *cause)
{
    if (!image->failed)
        s370_image_remark(image, "cannot be %s: %s", action, cause);
    image->failed = true;
    return false;
}

static int open_title(const char *title, enum s370_access *access)
{
    if (*access == S370_OUTPUT)
        return open(title, O_WRONLY | O_CREAT, 0666);
    if (*access == S370_READ_WRITE) {
        int descriptor = open(title, O_RDWR);
        if (descriptor >= 0 || (errno != EACCES && errno != EROFS))
            return descriptor;
        *access = S370_READ_ONLY;
    }
    return open(title, O_RDONLY);
}

bool s370_image_open(struct s370_image *image, const struct s370_statement *statement, int word,
                     enum s370_access access)
{
    const struct s370_host *host = statement->host;
    char title[S370_TITLE_SIZE];

    if (word >= statement->count)
        return s370_remark(statement, word, "a %s needs the name of a file",
                           statement->words[S370_WORD_TYPE].text);
    const char *name = statement->words[word].text;
    const char *problem = host->locate(host->context, name, title);
    if (problem)
        return s370_remark(statement, word, "%s: %s", name, problem);

    *image = (struct s370_image){
        .host = host, .name = strdup(name), .title = strdup(title), .access = access};
    if (!image->name || !image->title)
        return s370_remark(statement, word, "%s: there is not enough storage", name);
    image->descriptor = open_title(title, &image->access);
    image->is_open = image->descriptor >= 0;
    off_t size = image->is_open ? lseek(image->descriptor, 0, SEEK_END) : -1;
    if (size < 0)
        return s370_remark(statement, word, "%s: cannot be opened: %s", name, host->last_error());
    image->size = image->size_on_host = (uint64_t)size;
    if (image->access != access)
        s370_remark(statement, word, "%s: may not be written, so it is mounted read-only", name);
    return true;
}

static bool clean(struct s370_image *image, struct s370_image_page *page)
{
    while (page->dirty_from < page->dirty_to) {
        uint64_t offset = page->start + page->dirty_from;
        if (lseek(image->descriptor, (off_t)offset, SEEK_SET) < 0)
            return fail(image, "written", image->host->last_error());
        long done = write(image->descriptor, page->bytes + page->dirty_from,
                          page->dirty_to - page->dirty_from);
        if (done <= 0)
            return fail(image, "written", image->host->last_error());
        if (offset + (uint64_t)done > image->size_on_host)
            image->size_on_host = offset + (uint64_t)done;
        page->dirty_from += (uint32_t)done;
    }
    return true;
}

static bool load(struct s370_image *image, struct s370_image_page *page)
{
    uint64_t end = image->size < image->size_on_host ? image->size : image->size_on_host;

    if (image->access == S370_OUTPUT || page->start >= end)
        return true;
    size_t length = end - page->start < PAGE_BYTES ? end - page->start : PAGE_BYTES;
    if (lseek(image->descriptor, (off_t)page->start, SEEK_SET) < 0)
        return fail(image, "read", image->host->last_error());
    long done = read(image->descriptor, page->bytes, length);
    if (done < 0)
        return fail(image, "read", image->host->last_error());
    return (size_t)done == length || fail(image, "read", "another program has shortened it");
}

/* Output passes through one page; any other file's pages each have their own place in the cache. */
static struct s370_image_page *page_at(struct s370_image *image, uint64_t offset)
{
    uint64_t number = offset / PAGE_BYTES;
    struct s370_image_page *page =
        &image->pages[image->access == S370_OUTPUT ? 0 : number % S370_IMAGE_PAGES];

    if (page->loaded && page->start == number * PAGE_BYTES)
        return page;
    if (!clean(image, page))
        return NULL;
    if (!page->bytes)
        page->bytes = malloc(PAGE_BYTES);
    page->start = number * PAGE_BYTES;
    page->loaded = page->bytes ? load(image, page) : fail(image, "used", "not enough storage");
    return page->loaded ? page : NULL;
}

static uint32_t part_in_page(uint64_t offset, size_t length)
{
    uint32_t room = PAGE_BYTES - offset % PAGE_BYTES;

    return length < room ? (uint32_t)length : room;
}

bool s370_image_read(struct s370_image *image, uint64_t offset, void *bytes, size_t length)
{
    if (offset > image->size || length > image->size - offset)
        return false;
    for (size_t done = 0; done < length;) {
        const struct s370_image_page *page = page_at(image, offset + done);
        if (!page)
            return false;
        uint32_t part = part_in_page(offset + done, length - done);
        memcpy((uint8_t *)bytes + done, page->bytes + (offset + done) % PAGE_BYTES, part);
        done += part;
    }
    return true;
}

static void soil(struct s370_image_page *page, uint32_t from, uint32_t to)
{
    bool was_clean = page->dirty_from >= page->dirty_to;

    if (was_clean || to > page->dirty_to)
        page->dirty_to = to;
    if (was_clean || from < page->dirty_from)
        page->dirty_from = from;
}

bool s370_image_write(struct s370_image *image, uint64_t offset, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        struct s370_image_page *page = page_at(image, offset + done);
        if (!page)
            return false;
        uint32_t from = (offset + done) % PAGE_BYTES;
        uint32_t part = part_in_page(offset + done, length - done);
        memcpy(page->bytes + from, (const uint8_t *)bytes + done, part);
        soil(page, from, from + part);
        done += part;
    }
    if (offset + length > image->size)
        image->size = offset + length;
    return true;
}

void s370_image_truncate(struct s370_image *image, uint64_t size)
{
    if (size >= image->size)
        return;
    image->size = size;
    for (int i = 0; i < S370_IMAGE_PAGES; i++) {
        struct s370_image_page *page = &image->pages[i];
        if (page->start + page->dirty_to > size)
            page->dirty_to = size > page->start ? (uint32_t)(size - page->start) : 0;
    }
}

bool s370_image_flush(struct s370_image *image)
{
    if (!image->is_open || image->access == S370_READ_ONLY)
        return !image->failed;
    for (int i = 0; i < S370_IMAGE_PAGES; i++)
        clean(image, &image->pages[i]);
    if (image->size_on_host > image->size) {
        if (ftruncate(image->descriptor, (off_t)image->size) < 0)
            return fail(image, "shortened", image->host->last_error());
        image->size_on_host = image->size;
    }
    return !image->failed;
}

bool s370_image_close(struct s370_image *image)
{
    bool whole = s370_image_flush(image);

    if (image->is_open) {
        image->is_open = false;
        if (close(image->descriptor) < 0)
            whole = fail(image, "closed", image->host->last_error());
    }
    for (int i = 0; i < S370_IMAGE_PAGES; i++)
        free(image->pages[i].bytes);
    free(image->name);
    free(image->title);
    *image = (struct s370_image){0};
    return whole;
}
