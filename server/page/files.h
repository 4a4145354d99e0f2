/* The table that embed.sh writes at build time. */
#ifndef DTMM_SERVER_PAGE_FILES_H
#define DTMM_SERVER_PAGE_FILES_H

#include <stddef.h>

typedef struct {
    const char *path, *content_type;
    const unsigned char *bytes;
    size_t size;
} page_file;

extern const page_file page_files[];
extern const size_t page_file_count;

#endif
