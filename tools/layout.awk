# Reads `readelf --debug-dump=info`, and prints a line for each limn_ type, field and enum constant:
#
#     limn_rgb: 12 bytes
#     limn_rgb.g: at 4, float
#     LIMN_NONE: -1

# readelf gives large numbers in hexadecimal.
function number(text,    value, i) {
    if (text !~ /^0x/) return text
    for (i = 3; i <= length(text); i++) value = 16 * value + index("0123456789abcdef", substr(text, i, 1)) - 1
    return sprintf("%.0f", value)
}

function dimensions(array,    text, i, range) {
    for (i = 1; i <= children[array]; i++) {
        range = child[array, i]
        text = text "[" ((range, "upper_bound") in at ? number(at[range, "upper_bound"]) + 1 : number(at[range, "count"])) "]"
    }
    return text
}

function parameters(callback,    text, i) {
    for (i = 1; i <= children[callback]; i++) text = text (i > 1 ? ", " : "") type_of(child[callback, i])
    return "(" text ")"
}

# Read from left to right: *[4]float points to four floats. Compilers differ in where they put const, and in
# whether they keep the name of an array type, so both are left out.
function type_of(entry,    type) {
    if (!((entry, "type") in at)) return "void"
    type = at[entry, "type"]
    if (tag[type] == "typedef" && type_of(type) ~ /^\[/) return type_of(type)
    if ((type, "name") in at) return at[type, "name"]
    if (tag[type] == "pointer_type") return "*" type_of(type)
    if (tag[type] == "array_type") return dimensions(type) type_of(type)
    if (tag[type] == "subroutine_type") return parameters(type) " -> " type_of(type)
    if (tag[type] ~ /^(structure|union)_type$/) return "{" fields(type, "", "; ") "}"
    return type_of(type)
}

function fields(type, prefix, end,    text, i, field, place) {
    for (i = 1; i <= children[type]; i++) {
        field = child[type, i]
        place = number(at[field, "data_member_location"]) + 0
        text = text prefix at[field, "name"] ": at " place ", " type_of(field) end
    }
    return text
}

function alignment(entry) {
    return (entry, "alignment") in at ? ", aligned to " at[entry, "alignment"] : ""
}

# An entry starts with " <DEPTH><ADDRESS>: Abbrev Number: 7 (DW_TAG_member)".
/^ *<[0-9]+><.*DW_TAG_/ {
    split($0, part, /[<>]/)
    entry = entries[++count] = "<0x" part[4] ">"
    tag[entry] = substr($NF, 9, length($NF) - 9)
    latest[part[2]] = entry
    parent = latest[part[2] - 1]
    child[parent, ++children[parent]] = entry
}

# Its attributes follow, as "<ADDRESS> DW_AT_name : (where the text is kept): width".
$2 ~ /^DW_AT_/ {
    key = substr($2, 7)
    sub(/:$/, "", key)
    sub(/^.*: /, "")
    at[entry, key] = key == "type" ? $1 : $0
}

END {
    for (n = 1; n <= count; n++) {
        entry = entries[n]
        if (!((entry, "name") in at) || tolower(name = at[entry, "name"]) !~ /^limn_/) continue
        if (tag[entry] == "enumerator") print name ": " number(at[entry, "const_value"])
        else if (tag[entry] == "typedef" && type_of(entry) != name) print name ": " type_of(entry) alignment(entry)
        else if ((entry, "byte_size") in at) print name ": " number(at[entry, "byte_size"]) " bytes"
        if (tag[entry] ~ /^(structure|union)_type$/) printf "%s", fields(entry, name ".", "\n")
    }
}
