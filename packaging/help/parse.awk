# Reads the --help of programs and commands, each from a file with the name of its manual page. The other files
# here run after this one, and print what it has gathered. For page p and its entry e, both from 1:
#
#   page_count, name[p], usage[p], summary[p]
#   entries[p], section[p, e]    the heading that an entry is under; "" for a paragraph outside any
#   text[p, e]                   what it says, with its lines joined
#   word[p, e]                   under Commands, the command; under Options, the long name without dashes
#   letter[p, e], value[p, e]    an option's short name, and its value as the help shows it

function add(words) {
    entry = ++entries[page_count]
    section[page_count, entry] = heading
    text[page_count, entry] = words
}

function extend(line) {
    sub(/^ +/, "", line)
    text[page_count, entry] = text[page_count, entry] (text[page_count, entry] == "" ? "" : " ") line
}

# Two spaces part what is typed from what it does.
function add_term(line,    gap, parts, count) {
    sub(/^ +/, "", line)
    gap = index(line "  ", "  ")
    add("")
    extend(substr(line, gap))
    line = substr(line, 1, gap - 1)
    if (line ~ /^-., /) {
        letter[page_count, entry] = substr(line, 2, 1)
        line = substr(line, 5)
    }
    sub(/^--/, "", line)
    count = split(line, parts, " ")
    word[page_count, entry] = parts[1]
    value[page_count, entry] = count > 1 ? parts[2] : ""
}

# The words that a value may be, such as "off on"; placeholders are in capitals.
function choices(shown,    parts, count, i, found) {
    count = split(shown, parts, "|")
    for (i = 1; i <= count; i++)
        if (parts[i] ~ /^[a-z][a-z0-9-]*$/) found = found (found == "" ? "" : " ") parts[i]
    return found
}

# The command that page p is about; "" for limn itself.
function command_of(p) {
    return substr(name[p], length("limn-") + 1)
}

# Puts `before` in front of each of the characters in `special`.
function escape(words, special, before,    i, c, escaped) {
    for (i = 1; i <= length(words); i++) {
        c = substr(words, i, 1)
        escaped = escaped (index(special, c) ? before : "") c
    }
    return escaped
}

FNR == 1 {
    name[++page_count] = FILENAME
    usage[page_count] = substr($0, length("Usage: ") + 1)
    heading = ""
    in_summary = 1
    next
}
/^$/ { in_summary = in_paragraph = 0; heading = ""; next }
in_summary { summary[page_count] = summary[page_count] (FNR > 2 ? " " : "") $0; next }
/^[A-Z].*:$/ && !in_paragraph { heading = substr($0, 1, length($0) - 1); next }
heading == "Commands" || (heading == "Options" && /^(  -., |      )--/) { add_term($0); next }
heading == "Options" || in_paragraph { extend($0); next }
{ add($0); in_paragraph = heading == "" }
