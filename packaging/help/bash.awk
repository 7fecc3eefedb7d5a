# Prints completion for bash. The first page is limn's own.

function print_value(p, e,    action, pattern) {
    if (value[p, e] ~ /^FILE/) action = "return"
    else if (value[p, e] == "DIR") action = "compopt +o default -o dirnames; return"
    else action = "words='" choices(value[p, e]) "'"
    pattern = "'" command_of(p) " --" word[p, e] "'"
    if (letter[p, e] != "") pattern = pattern " | '" command_of(p) " -" letter[p, e] "'"
    print "    " pattern ") " action " ;;"
}

# All that can be typed on page p, but values and files.
function words_of(p,    e, list) {
    for (e = 1; e <= entries[p]; e++)
        if (word[p, e] != "") list = list " " (section[p, e] == "Options" ? "--" : "") word[p, e]
    return substr(list, 2)
}

END {
    print "# Completion for limn, made from its --help."
    print "_limn() {"
    print "    local current=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} command= words="
    print "    ((COMP_CWORD == 1)) || command=${COMP_WORDS[1]}"
    print "    # bash makes three words of --option=value."
    print "    [[ $option != = ]] || option=${COMP_WORDS[COMP_CWORD - 2]}"
    print "    [[ $current != = ]] || current="
    print "    COMPREPLY=()"
    print "    case \"$command $option\" in"
    for (p = 2; p <= page_count; p++)
        for (e = 1; e <= entries[p]; e++)
            if (value[p, e] != "") print_value(p, e)
    print "    ' '*) words='" words_of(1) "' ;;"
    for (p = 2; p <= page_count; p++)
        print "    '" command_of(p) " '*) [[ $current == -* ]] || return 0; words='" words_of(p) "' ;;"
    print "    esac"
    print "    compopt +o default 2>/dev/null"
    print "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")"
    print "}"
    print "complete -o default -F _limn limn"
}
