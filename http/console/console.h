/* The web console: the files of http/console/web, and CodeMirror, which the binary carries. */
#ifndef HTTP_CONSOLE_CONSOLE_H
#define HTTP_CONSOLE_CONSOLE_H

#include "service/service.h"

/*
 * The page may load its own files and call its own server, and nothing else. With no trusted types,
 * the browser also refuses any attempt to turn text into markup.
 */
#define CONSOLE_POLICY                                                                            \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'" \
    "; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"                               \
    "; require-trusted-types-for 'script'; trusted-types 'none'"

/* The file that `id` names, or the page itself without one. */
UseCase console_get;

#endif
