# Prints the manual page of the one page that was read. Takes `version`, `date`, `docdir`, and the names of all `pages`.

function roff(words) {
    gsub(/\\/, "\\e", words)
    words = escape(words, "-", "\\")
    gsub(/'/, "\\(aq", words)
    return (words ~ /^\./ ? "\\&" : "") words
}

function print_entry(e, heading) {
    if (heading == "Commands") {
        print ".TP\n.BR limn\\-" word[1, e] " (1)"
    } else if (heading == "Options") {
        printf ".TP\n%s", letter[1, e] == "" ? "" : "\\fB\\-" letter[1, e] "\\fR, "
        print "\\fB" roff("--" word[1, e]) "\\fR" (value[1, e] == "" ? "" : " \\fI" roff(value[1, e]) "\\fR")
    }
    print roff(is_verbatim(heading) ? substr(text[1, e], 3) : text[1, e])
}

function is_verbatim(heading) {
    return heading != "" && heading != "Commands" && heading != "Options"
}

function print_sections(    e, heading, last) {
    for (e = 1; e <= entries[1]; e++) {
        heading = section[1, e]
        if (heading == "") continue
        if (heading != last) {
            if (is_verbatim(last)) print ".fi"
            print ".SH " toupper(heading) (is_verbatim(heading) ? "\n.nf" : "")
            last = heading
        }
        print_entry(e, heading)
    }
    if (is_verbatim(last)) print ".fi"
}

function print_references(    count, others, i, list) {
    count = split(pages, others, " ")
    for (i = 1; i <= count; i++)
        if (others[i] != name[1]) list = list (list == "" ? "" : ",\n") ".BR " roff(others[i]) " (1)"
    print ".SH SEE ALSO\n" list "\n.PP\nThe full manual starts at\n\\fI" roff(docdir "/README.md") "\\fR."
}

END {
    purpose = tolower(substr(summary[1], 1, 1)) substr(summary[1], 2)
    sub(/(\.$|[.;] .*)/, "", purpose)
    print ".TH " toupper(name[1]) " 1 " date " \"limn " version "\" \"User Commands\"\n.nh\n.ad l"
    print ".SH NAME\n" roff(name[1]) " \\- " roff(purpose)
    print ".SH SYNOPSIS\n\\fB" roff(usage[1]) "\\fR"
    print ".SH DESCRIPTION\n" roff(summary[1])
    for (e = 1; e <= entries[1]; e++)
        if (section[1, e] == "") print ".PP\n" roff(text[1, e])
    print_sections()
    print_references()
}
