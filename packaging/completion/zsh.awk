# Turns the rows of packaging/describe into completion for zsh.
function quoted(text) {
    return "\"" escaped(text, "\"$`\\", "\\") "\""
}

function action_of(value,    kind) {
    kind = kind_of(value)
    return kind == "words" ? "(" words_of(value) ")" : kind == "folder" ? "_files -/" : kind == "file" ? "_files" : " "
}

function plain(text) {
    return escaped(text, "[]:", "\\")
}

$1 == "command" {
    commands = commands "    " quoted($2 ":" $4) "\n"
    cases = cases (cases == "" ? "" : "\n    ;;\n") $2 ")\n    _arguments '--help[List the options]'"
    if ($3 != "") {
        cases = cases " \\\n        " quoted("*:" plain($3) ":" action_of($3))
    }
}
$1 == "option" {
    spec = ($4 ~ /repeated/ ? "*" : "") "--" $2 ($3 == "" ? "" : "=") "[" plain($4) "]"
    cases = cases " \\\n        " quoted(spec ($3 == "" ? "" : ":" plain($3) ":" action_of($3)))
}

END {
    print "#compdef goapd"
    print "local -a subcommands=(\n" commands ")"
    print "if ((CURRENT == 2)); then\n    _describe command subcommands\n    return\nfi"
    print "shift words\n((CURRENT--))"
    print "case $words[1] in\n" cases "\n    ;;\nesac"
}
