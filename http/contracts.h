/* The contracts in schema/, which the binary carries and serves as JSON. */
#ifndef HTTP_CONTRACTS_H
#define HTTP_CONTRACTS_H

#include "service/service.h"

UseCase contracts_get_openapi;
UseCase contracts_get_abml_schema;

#endif
