# Turns the rows of packaging/describe into the COMMANDS section of the manual page.
function roff(text,    escaped, i, c) {
    for (i = 1; i <= length(text); i++) {
        c = substr(text, i, 1)
        escaped = escaped (c == "\\" ? "\\e" : c == "-" ? "\\-" : c == "'" ? "\\(aq" : c)
    }
    return escaped ~ /^\./ ? "\\&" escaped : escaped
}

$1 == "command" { print ".SS goapd " $2 ($3 == "" ? "" : " " roff($3)) "\n" roff($4) "." }
$1 == "option" {
    print ".TP\n\\fB" roff("--" $2) "\\fR" ($3 == "" ? "" : " \\fI" roff($3) "\\fR") "\n" roff($4)
}
$1 == "note" { print ".PP\n" roff($2) }
$1 == "example" { print ".PP\nExample:\n.IP\n.EX\n" roff($2) "\n.EE" }
