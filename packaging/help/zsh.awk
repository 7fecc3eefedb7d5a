# Prints completion for zsh. The first page is limn's own.

function quote(words) {
    gsub(/'/, "'\"'\"'", words)
    return "'" words "'"
}

function action(shown) {
    if (shown ~ /^FILE/) return "_files"
    if (shown == "DIR") return "_files -/"
    return choices(shown) == "" ? " " : "(" choices(shown) ")"
}

# The star lets an option be given again.
function print_options(p, indent,    e, takes, rest) {
    for (e = 1; e <= entries[p]; e++) {
        if (section[p, e] != "Options") continue
        takes = value[p, e] != ""
        rest = "[" escape(text[p, e], "[]\\", "\\") "]" (takes ? ":" escape(value[p, e], ":", "\\") ":" action(value[p, e]) : "")
        print indent quote("*--" word[p, e] (takes ? "=" : "") rest) " \\"
        if (letter[p, e] != "") print indent quote("*-" letter[p, e] (takes ? "+" : "") rest) " \\"
    }
}

END {
    print "#compdef limn\n# Made from limn's --help.\nlocal -a commands=("
    for (e = 1; e <= entries[1]; e++)
        if (section[1, e] == "Commands") print "    " quote(word[1, e] ":" text[1, e])
    print ")\nif ((CURRENT == 2)); then\n    _arguments \\"
    print_options(1, "        ")
    print "        '1:command:{_describe command commands}'\n    return\nfi"
    print "shift words\n((CURRENT--))\ncase $words[1] in"
    for (p = 2; p <= page_count; p++) {
        print command_of(p) ")\n    _arguments -S \\"
        print_options(p, "        ")
        print "        '*:file:_files'\n    ;;"
    }
    print "esac"
}
