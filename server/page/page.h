/* The files that the binary carries: the playground at /, what it loads from /assets/, and /openapi.json. */
#ifndef DTMM_SERVER_PAGE_PAGE_H
#define DTMM_SERVER_PAGE_PAGE_H

#include "server/page/files.h"

/* The page loads from its own origin alone, runs nothing inline, and cannot turn a string into markup. */
#define PAGE_CONTENT_SECURITY_POLICY                                                             \
    "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; " \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "          \
    "require-trusted-types-for 'script'; trusted-types 'none'"

/* The file at a URL's path, or NULL. It is static. */
const page_file *page_find(const char *path);

#endif
