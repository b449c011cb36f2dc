# What the three shells share: how a value or an operand, as help writes it, is completed.

# "words" for `dot|mermaid`, "folder", "file", or "none" for what only the user knows.
function kind_of(value) {
    if (value ~ /^[a-z0-9]+(\|[a-z0-9]+)+$/) {
        return "words"
    }
    return value == "DIR" ? "folder" : value ~ /(^|[| ])(FILE|SCRIPT)/ ? "file" : "none"
}

function words_of(value) {
    gsub(/\|/, " ", value)
    return value
}

# The text with `escape` before each character that is among `special`.
function escaped(text, special, escape,    result, i, c) {
    for (i = 1; i <= length(text); i++) {
        c = substr(text, i, 1)
        result = result (index(special, c) ? escape : "") c
    }
    return result
}
