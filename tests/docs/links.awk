# Usage: awk -f links.awk PAGE
# Checks that each link and picture leads to a file, and each anchor to a heading. Links to the web are not followed.

function complain(message) {
    print FILENAME ":" FNR ": " message >"/dev/stderr"
    failed = 1
}

# As GitHub makes them.
function anchor_of(heading) {
    sub(/^#+ /, "", heading)
    gsub(/[^A-Za-z0-9 _-]/, "", heading)
    gsub(/ /, "-", heading)
    return tolower(heading)
}

function has_anchor(page, anchor, line, in_block, found) {
    while ((getline line <page) > 0) {
        if (line ~ /^ *```/) in_block = !in_block
        if (!in_block && line ~ /^#+ / && anchor_of(line) == anchor) found = 1
    }
    close(page)
    return found
}

function check_link(target, parts, path) {
    split(target, parts, "#")
    path = FILENAME
    if (parts[1] != "") path = match(path, /.*\//) ? substr(path, 1, RLENGTH) parts[1] : parts[1]
    if (path ~ /'/ || system("test -e '" path "'") != 0) complain(target ": no such file")
    else if (parts[2] != "" && !has_anchor(path, parts[2])) complain(target ": no such heading")
}

/^ *```/ { fenced = !fenced }

!fenced {
    for (rest = $0; match(rest, /\]\([^)]*\)/);) {
        target = substr(rest, RSTART + 2, RLENGTH - 3)
        rest = substr(rest, RSTART + RLENGTH)
        if (target !~ /^https?:/) check_link(target)
    }
}

END { exit failed }
