#include "cli/endpoints.h"

static bool add_endpoint(Arena *arena, Text mapping, ServiceConfig *config)
{
    Text name;
    if (!text_next_field(&mapping, '=', &name) || name.length == 0 ||
        !(text_starts_with(mapping, "http://") || text_starts_with(mapping, "https://"))) {
        complain(EXIT_MISUSE, "--service takes a name, '=' and an http:// or https:// URL");
        return false;
    }
    Endpoint endpoint = {text_copy(arena, name).data, text_copy(arena, mapping).data};
    for (size_t i = 0; i < config->endpoints.count; i++) {
        if (string_is(config->endpoints.items[i].name, endpoint.name)) {
            complain(EXIT_MISUSE, "the service '%s' is mapped twice", endpoint.name);
            return false;
        }
    }
    vec_push(arena, &config->endpoints, endpoint);
    return true;
}

/* A URL may hold commas, so one separates mappings only where the next begins. */
static size_t length_of_mapping(Text text)
{
    size_t end = 0;
    for (; end < text.length && text.data[end] != ' '; end++) {
        Text rest = text_from(text, end + 1);
        Text after_name = text_from(rest, strcspn(rest.data, "=, /"));
        if (text.data[end] == ',' &&
            (text_at(rest, 0) == ' ' || text_starts_with(after_name, "=http://") ||
             text_starts_with(after_name, "=https://"))) {
            break;
        }
    }
    return end;
}

/* One value may hold several, separated by commas or spaces, since a variable cannot be repeated.
 */
bool endpoints_read(const Arguments *arguments, ServiceConfig *config)
{
    List values = option_values(arguments, "service");
    for (size_t i = 0; i < values.count; i++) {
        for (Text rest = value_as_text(values.items[i]); rest.length > 0;) {
            Text mapping = text_slice(rest, 0, length_of_mapping(rest));
            rest = text_from(rest, mapping.length + (mapping.length < rest.length));
            if (mapping.length > 0 && !add_endpoint(arguments->arena, mapping, config)) {
                return false;
            }
        }
    }
    bool ok = option_duration(arguments, "service-timeout", &config->call_timeout_ms) &&
              option_bytes(arguments, "service-max-body", &config->call_response_bytes);
    if (ok && config->call_timeout_ms == 0) {
        complain(EXIT_MISUSE, "--service-timeout must be more than 0");
    }
    return ok && config->call_timeout_ms > 0;
}
