# Prints completion for fish. The first page is limn's own.

function quote(words) {
    return "'" escape(words, "'\\", "\\") "'"
}

function value_flags(shown) {
    if (shown == "") return ""
    if (shown ~ /^FILE/) return " -r"
    if (shown == "DIR") return " -x -a '(__fish_complete_directories)'"
    return " -x" (choices(shown) == "" ? "" : " -a " quote(choices(shown)))
}

END {
    print "# Completion for limn, made from its --help."
    for (p = 1; p <= page_count; p++) {
        start = "complete -c limn -n " (p == 1 ? "__fish_use_subcommand -f" : quote("__fish_seen_subcommand_from " command_of(p)))
        for (e = 1; e <= entries[p]; e++) {
            if (word[p, e] == "") continue
            flags = (section[p, e] == "Commands" ? " -a " : " -l ") word[p, e] (letter[p, e] == "" ? "" : " -s " letter[p, e])
            print start flags value_flags(value[p, e]) " -d " quote(text[p, e])
        }
    }
}
