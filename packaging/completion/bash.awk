# Turns the rows of packaging/describe into completion for bash.
function arguments_of(value,    kind) {
    kind = kind_of(value)
    return kind == "words" ? "-W '" words_of(value) "'" : kind == "folder" ? "-d" : kind == "file" ? "-f" : ""
}

$1 == "command" {
    name = $2
    names[++count] = name
    all = all name " "
    operands[name] = arguments_of($3)
}
$1 == "option" {
    options[name] = options[name] "--" $2 " "
    if ($3 != "") {
        values = values "    '" name " --" $2 "') source=(" arguments_of($3) ") ;;\n"
    }
}

END {
    print "_goapd() {"
    print "    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} source=()"
    print "    case \"${COMP_WORDS[1]} $previous\" in"
    printf "%s", values
    print "    *)"
    print "        case \"$COMP_CWORD ${COMP_WORDS[1]} $word\" in"
    print "        '1 '*) source=(-W '" all "--help --version') ;;"
    for (i = 1; i <= count; i++) {
        print "        *' " names[i] " -'*) source=(-W '" options[names[i]] "--help') ;;"
        print "        *' " names[i] " '*) source=(" operands[names[i]] ") ;;"
    }
    print "        esac"
    print "        ;;"
    print "    esac"
    print "    COMPREPLY=()"
    print "    [ ${#source[@]} -eq 0 ] || mapfile -t COMPREPLY < <(compgen \"${source[@]}\" -- \"$word\")"
    print "}"
    print "complete -o filenames -F _goapd goapd"
}
