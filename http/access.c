#include "http/access.h"

#include <arpa/inet.h>
#include <strings.h>

static const char *const ROLE_NAMES[] = {"public", "read", "run", "manage"};

static bool is_token(Text text)
{
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] <= ' ' || text.data[i] > '~') {
            return false;
        }
    }
    return true;
}

/* Returns what is wrong with the entry, or NULL. */
static const char *read_key(Arena *arena, Text entry, ApiKey *key)
{
    Text role;
    Text secret;
    if (!text_next_field(&entry, ':', &role) || !text_next_field(&entry, ':', &secret)) {
        return "an entry is ROLE:KEY or ROLE:KEY:NAME";
    }
    for (Role known = ROLE_READ; known <= ROLE_MANAGE; known++) {
        key->role = text_is(text_trim(role), ROLE_NAMES[known]) ? known : key->role;
    }
    if (key->role == ROLE_PUBLIC) {
        return "the role must be read, run or manage";
    }
    secret = text_trim(secret);
    if (secret.length < SHORTEST_KEY || secret.length >= KEY_BYTES || !is_token(secret)) {
        return "a key must be 16 to 255 ASCII characters without spaces; `openssl rand -hex 24` "
               "makes one";
    }
    memcpy(key->secret, secret.data, secret.length);
    key->name = entry.data ? text_copy(arena, text_trim(entry)).data : NULL;
    return NULL;
}

bool access_add_keys(Arena *arena, Access *access, Text text, const char *source, Error *error)
{
    size_t earlier = access->keys.count;
    size_t number = 1;
    for (Text line, entries;
         text_next_field(&text, '\n', &line) && text_next_field(&line, '#', &entries); number++) {
        for (Text entry; text_next_field(&entries, ',', &entry);) {
            ApiKey key = {0};
            if (text_trim(entry).length == 0) {
                continue;
            }
            const char *problem = read_key(arena, entry, &key);
            if (problem) {
                return error_set(error, arena, "invalid_key", "%s, line %zu: %s", source, number,
                                 problem);
            }
            key.name =
                key.name ? key.name : string_format(arena, "key %zu", access->keys.count + 1);
            vec_push(arena, &access->keys, key);
        }
    }
    return access->keys.count > earlier ||
           error_set(error, arena, "invalid_key", "%s has no keys", source);
}

/* Every byte of every key is looked at, so the time taken tells nothing about any of them. */
static const ApiKey *find_key(const Access *access, const char *offered)
{
    unsigned char padded[KEY_BYTES] = {0};
    const ApiKey *found = NULL;
    memcpy(padded, offered, strnlen(offered, KEY_BYTES));
    for (size_t i = 0; i < access->keys.count; i++) {
        volatile unsigned difference = 0;
        for (size_t j = 0; j < KEY_BYTES; j++) {
            difference |= padded[j] ^ access->keys.items[i].secret[j];
        }
        found = difference == 0 ? &access->keys.items[i] : found;
    }
    return found;
}

static bool check_key(Arena *arena, const Access *access, const Credentials *credentials,
                      Role needed, const ApiKey **key, Error *error)
{
    static const char scheme[] = "Bearer ";
    const char *offered = credentials->api_key;
    if (credentials->authorization &&
        strncasecmp(credentials->authorization, scheme, strlen(scheme)) == 0) {
        offered = credentials->authorization + strlen(scheme);
    }
    if (!offered) {
        return error_set(error, arena, "unauthorized",
                         "this server needs an API key; send 'Authorization: Bearer KEY'");
    }
    *key = find_key(access, offered);
    if (!*key) {
        return error_set(error, arena, "unauthorized", "the API key is not one of this server's");
    }
    return (*key)->role >= needed ||
           error_set(error, arena, "forbidden", "this needs the role '%s', and the key has '%s'",
                     ROLE_NAMES[needed], ROLE_NAMES[(*key)->role]);
}

static bool is_listed(const Strings *list, Text text)
{
    for (size_t i = 0; i < list->count; i++) {
        if (string_is(list->items[i], "*") || text_is_ignoring_case(text, list->items[i])) {
            return true;
        }
    }
    return false;
}

bool access_allows_origin(const Access *access, const char *origin)
{
    return origin && is_listed(&access->origins, text_of(origin));
}

/* No DNS server stands behind an address or behind localhost, so neither can be rebound. */
static bool is_own_host(const Access *access, const char *host)
{
    Text name = {host, strcspn(host, ":")};
    char address[INET_ADDRSTRLEN] = {0};
    struct in_addr parsed;
    memcpy(address, name.data, name.length < sizeof address ? name.length : 0);
    return host[0] == '[' || inet_pton(AF_INET, address, &parsed) == 1 ||
           text_is_ignoring_case(name, "localhost") || is_listed(&access->hosts, name);
}

static bool is_own_origin(const Credentials *credentials)
{
    const char *authority = strstr(credentials->origin, "://");
    return authority && credentials->host &&
           strcasecmp(authority + strlen("://"), credentials->host) == 0;
}

/* Off loopback, programs may know the server by any name, so only browsers are held to the list. */
static bool check_page(Arena *arena, const Access *access, const Credentials *credentials,
                       Error *error)
{
    bool is_browser =
        credentials->origin ||
        (credentials->user_agent && text_starts_with(text_of(credentials->user_agent), "Mozilla/"));
    if (credentials->host && (access->is_loopback || is_browser) &&
        !is_own_host(access, credentials->host)) {
        return error_set(error, arena, "foreign_host",
                         "a server without API keys does not answer to the name '%s'; allow it "
                         "with --allow-host",
                         text_excerpt(arena, text_of(credentials->host)));
    }
    if (credentials->origin && !is_own_origin(credentials) &&
        !access_allows_origin(access, credentials->origin)) {
        return error_set(
            error, arena, "foreign_origin",
            "pages of %s may not use a server without API keys; allow them with --cors-origin",
            text_excerpt(arena, text_of(credentials->origin)));
    }
    return true;
}

bool access_check(Arena *arena, const Access *access, const Credentials *credentials, Role needed,
                  const ApiKey **key, Error *error)
{
    *key = NULL;
    if (access->keys.count == 0) {
        return check_page(arena, access, credentials, error);
    }
    return needed == ROLE_PUBLIC || check_key(arena, access, credentials, needed, key, error);
}
