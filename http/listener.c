#include "http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <unistd.h>

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} Address;

static bool is_loopback(const Address *address)
{
    if (address->any.sa_family == AF_INET) {
        return ntohl(address->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    }
    return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
}

static bool resolve(Arena *arena, const char *host, int port, Address *address, socklen_t *size,
                    Error *error)
{
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_PASSIVE | AI_NUMERICSERV};
    struct addrinfo *found;
    int result = getaddrinfo(host, string_format(arena, "%d", port), &hints, &found);
    if (result != 0) {
        return error_set(error, arena, "cannot_listen", "the host '%s' is no address: %s", host,
                         gai_strerror(result));
    }
    *size = found->ai_addrlen;
    memcpy(address, found->ai_addr, found->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

bool listener_open(Arena *arena, const char *host, int port, bool may_be_public, Listener *listener,
                   Error *error)
{
    static const int on = 1;
    Address address = {0};
    socklen_t size;
    if (!resolve(arena, host, port, &address, &size, error)) {
        return false;
    }
    listener->is_loopback = is_loopback(&address);
    if (!listener->is_loopback && !may_be_public) {
        return error_set(
            error, arena, "needs_keys",
            "other machines can reach %s, so it needs API keys (--api-keys FILE or GOAPD_KEYS), "
            "or --no-auth to let in anyone who can reach it",
            host);
    }
    listener->socket = socket(address.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (listener->socket < 0 ||
        setsockopt(listener->socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
        bind(listener->socket, &address.any, size) != 0 ||
        listen(listener->socket, SOMAXCONN) != 0 ||
        getsockname(listener->socket, &address.any, &size) != 0) {
        int cause = errno;
        if (listener->socket >= 0) {
            close(listener->socket);
        }
        return error_set(error, arena, "cannot_listen", "cannot listen on %s port %d: %s%s", host,
                         port, strerror(cause),
                         cause == EADDRINUSE ? "; choose another with --port" : "");
    }
    listener->port =
        ntohs(address.any.sa_family == AF_INET ? address.v4.sin_port : address.v6.sin6_port);
    return true;
}
