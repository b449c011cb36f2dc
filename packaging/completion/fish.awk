# Turns the rows of packaging/describe into completion for fish.
function quoted(text) {
    return "'" escaped(text, "'\\", "\\") "'"
}

function arguments_of(value,    kind) {
    kind = kind_of(value)
    if (kind == "words") {
        return " -x -a " quoted(words_of(value))
    }
    return kind == "folder" ? " -x -a '(__fish_complete_directories)'" : kind == "file" ? " -r -F" : " -x"
}

BEGIN { print "complete -c goapd -f\ncomplete -c goapd -l help -d 'Show help'" }

$1 == "command" {
    within = "complete -c goapd -n '__fish_seen_subcommand_from " $2 "'"
    print "complete -c goapd -n __fish_use_subcommand -a " $2 " -d " quoted($4)
    if (kind_of($3) == "file") {
        print within " -F"
    }
}
$1 == "option" { print within " -l " $2 ($3 == "" ? "" : arguments_of($3)) " -d " quoted($4) }
