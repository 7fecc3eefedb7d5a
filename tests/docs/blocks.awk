# Usage: awk -v to=FOLDER -f blocks.awk PAGE
# Writes each fenced block to FOLDER/LINE.block, and each mark above it to FOLDER/LINE.KIND. Prints "LINE LANGUAGE".

function complain(line, message) {
    print FILENAME ":" line ": " message >"/dev/stderr"
    failed = 1
}

function save(kind, line, text, path) {
    path = to "/" line "." kind
    printf "%s", text >path
    close(path)
}

start && $1 == fence && NF == 1 {
    save("block", start, body)
    start = 0
    next
}

start {
    body = body substr($0, indent) "\n"
    next
}

match($0, /^ *(```+|~~~+)/) {
    fence = substr($0, 1, RLENGTH)
    language = substr($0, RLENGTH + 1)
    gsub(/ /, "", fence)
    indent = index($0, fence)
    start = FNR
    body = ""
    for (kind in marks) save(kind, start, marks[kind])
    split("", marks)
    print start, language
    next
}

/^ *<!-- (skip|without|before|file|from): [^ ].* -->$/ {
    kind = substr($2, 1, length($2) - 1)
    sub(/^[^:]*: /, "")
    marks[kind] = marks[kind] substr($0, 1, length($0) - length(" -->")) "\n"
    if (kind == "without" && marks[kind] !~ /^[a-z-]+, [^ ]/) complain(FNR, "expected 'without: COMMAND, REASON'")
    next
}

/^ *<!--/ { complain(FNR, "unknown mark") }

{
    for (kind in marks) complain(FNR - 1, "the mark '" kind "' is not right above a block")
    split("", marks)
}

END {
    if (start) complain(start, "the block has no end")
    exit failed
}
