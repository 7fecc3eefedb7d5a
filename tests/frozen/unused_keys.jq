# Given $schema and all its documents as inputs, prints each key that the schema knows and no document uses.

# The places in the schema of the keys in this value, which the part of the schema at $place describes.
def used($place):
    ($schema | getpath($place)) as $part
    | select($part | type == "object")
    | (($part["$ref"] // empty) as $reference | used($reference | ltrimstr("#/") | split("/"))),
      (("allOf", "anyOf") as $list | ($part[$list] // [] | keys[]) as $i | used($place + [$list, $i])),
      used($place + (["then"], ["else"])),
      (arrays[] | used($place + ["items"])),
      (objects | keys[] as $key | .[$key]
        | if $part.properties[$key] then $place + ["properties", $key], used($place + ["properties", $key])
          else used($place + ["additionalProperties"]) end);

# Under an "if" or in "dependencies", keys are only named again.
[$schema | paths | select(.[-2] == "properties" and (any(.[]; . == "if" or . == "dependencies") | not))]
    - [inputs | used([])]
| .[] | join("/")
