/* The HTTP side of daemon.h. */
#include <arpa/inet.h>
#include <cjson/cJSON.h>
#include <curl/curl.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/support/daemon.h"

static size_t collect(const char *data, size_t size, size_t count, void *buffer)
{
    buffer_add(buffer, (Text){data, size * count});
    return size * count;
}

Response http_send(Arena *arena, const Daemon *daemon, const char *method, const char *path,
                   Text body, const char *headers)
{
    Buffer received = {.arena = arena};
    Buffer received_headers = {.arena = arena};
    Response response = {0};
    Error error;
    struct curl_slist *list = NULL;
    for (Text rest = headers ? text_of(headers) : (Text){0}, line;
         text_next_field(&rest, '\n', &line);) {
        list = curl_slist_append(list, text_copy(arena, line).data);
    }
    CURL *curl = curl_easy_init();
    curl_easy_setopt(curl, CURLOPT_URL, string_format(arena, "%s%s", daemon->url, path));
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, method);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, list);
    if (body.data) {
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body.data);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE, (long)body.length);
    }
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, &received);
    curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, &received_headers);
    if (curl_easy_perform(curl) == CURLE_OK) {
        curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &response.status);
    }
    curl_easy_cleanup(curl);
    curl_slist_free_all(list);
    response.headers = buffer_text(&received_headers);
    response.body = buffer_text(&received);
    if (!json_parse_own(arena, response.body, &response.json, &error)) {
        response.json = value_null();
    }
    return response;
}

Response daemon_call(const Daemon *daemon, const char *method, const char *path, const char *body,
                     ...)
{
    Text text = {0};
    if (body) {
        va_list arguments;
        va_start(arguments, body);
        text = text_of(test_requote(string_vformat(test_arena(), body, arguments)));
        va_end(arguments);
    }
    Response response = http_send(test_arena(), daemon, method, path, text, NULL);

    /* goapd's reader could share a fault with its writer, so another parser must agree. */
    if (strstr(response.headers.data, "json\r\n")) {
        cJSON *parsed = cJSON_ParseWithOpts(response.body.data, NULL, true);
        ck_assert_msg(parsed, "not JSON: %.1000s", response.body.data);
        cJSON_Delete(parsed);
    }
    return response;
}

Value response_ok(Response response)
{
    ck_assert_msg(response.status / 100 == 2, "status %ld: %.1500s", response.status,
                  response.body.data);
    return response.json;
}

Value daemon_upload(const Daemon *daemon, const char *id, const char *yaml)
{
    Text body = text_of(TEXT("version: \"2.0\"\nmetadata: { id: %s }\n%s", id, yaml));
    return response_ok(http_send(test_arena(), daemon, "POST", "/v1/documents", body, NULL));
}

const char *assert_problem(Response response, long status, const char *code)
{
    const char *found = value_member_string(response.json, "code");
    ck_assert_msg(response.status == status && found && string_is(found, code),
                  "wanted %ld %s, got %ld: %.1500s", status, code, response.status,
                  response.body.data);
    ck_assert_int_eq(value_member_integer(response.json, "status"), status);
    assert_contains(response.headers.data, "Content-Type: application/problem+json");
    return value_member_string(response.json, "detail");
}

int daemon_connect(const Daemon *daemon)
{
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)daemon->port),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    int connection = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    ck_assert_int_eq(connect(connection, (struct sockaddr *)&address, sizeof address), 0);
    return connection;
}

const char *socket_read_until(int socket, const char *end)
{
    Buffer received = {.arena = test_arena()};
    for (char c;
         !(end && text_ends_with(buffer_text(&received), end)) && read(socket, &c, 1) == 1;) {
        buffer_add_char(&received, c);
    }
    return buffer_text(&received).data;
}

Value json_at(Value value, const char *path)
{
    for (Text rest = text_of(path), part; text_next_field(&rest, '.', &part);) {
        List items = value_items(value);
        if (text_is(part, "*")) {
            Value *mapped = arena_array(test_arena(), Value, items.count);
            for (size_t i = 0; i < items.count; i++) {
                mapped[i] = json_at(items.items[i], rest.data);
            }
            return value_list(test_arena(), mapped, items.count);
        }
        size_t index = strtoul(part.data, NULL, 10);
        value = index < items.count ? items.items[index]
                                    : value_member(value, text_copy(test_arena(), part).data);
    }
    return value;
}

Value trace_of(Value reply, const char *type, const char *member)
{
    List entries = value_items(value_member(reply, "trace"));
    Values found = {0};
    for (size_t i = 0; i < entries.count; i++) {
        if (string_is(value_member_string(entries.items[i], "type"), type)) {
            vec_push(test_arena(), &found, json_at(entries.items[i], member));
        }
    }
    return value_list(test_arena(), found.items, found.count);
}
