#!/bin/sh
# Fills the current folder with what the manual's readers are taken to have: a built copy of the source, and models
# and pictures of their own.
set -eu

cp -R "$SOURCE/scenes" "$SOURCE/examples" "$SOURCE/include" .
mkdir -p build/bin build/examples docs/gallery models thumbnails before after
ln -s "$BUILT/lib" build/lib
ln -s "$SOURCE/tests/docs/bin/limn" build/bin/limn
for example in examples/*.c; do
    ln -s "$SOURCE/tests/docs/bin/example" "build/${example%.c}"
done

little_endian() {
    for shift in 0 8 16 24; do
        printf '%b' "\\0$(printf %o $(($1 >> shift & 255)))"
    done
}

# The chess set in one file, with the animation "Run" and the variant "beach". The last buffer is 0, 1, 0, 0, 0, 0.
base64 -w0 scenes/chess.bin >buffer.txt
base64 -w0 scenes/wood.jpg >image.txt
jq -c --rawfile buffer buffer.txt --rawfile image image.txt '
    "data:application/octet-stream;base64," as $data | (.accessors | length) as $times
    | .buffers[0].uri = $data + $buffer | .images[0].uri = $data + $image
    | .buffers += [{byteLength: 24, uri: ($data + "AAAAAAAAgD8AAAAAAAAAAAAAAAAAAAAA")}]
    | .accessors += [{bufferView: (.bufferViews | length), componentType: 5126, count: 2, type: ("SCALAR", "VEC3")}]
    | .bufferViews += [{buffer: 1, byteLength: 24}]
    | .animations = [{name: "Run", samplers: [{input: $times, output: ($times + 1)}],
                      channels: [{sampler: 0, target: {node: 6, path: "translation"}}]}]
    | .extensions.KHR_materials_variants.variants = [{name: "beach"}]' scenes/chess.gltf >chunk.txt
length=$((($(wc -c <chunk.txt) + 3) / 4 * 4))
{
    printf glTF && little_endian 2 && little_endian $((20 + length))
    little_endian $length && printf JSON && printf '   ' | cat chunk.txt - | head -c $length
} >model.glb
rm buffer.txt image.txt chunk.txt
for name in fox shoe models/teapot models/chair-oak; do
    ln model.glb $name.glb
done

cp scenes/spheres.json scene.json
cp scenes/playground.json film.json
printf 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n' >part.obj
printf 'v from 0 0 5 at 0 0 0 up 0 1 0 angle 45 hither 1 resolution 8 8\nl 4 4 4\nf 1 0 0 1 0 0 0 1\ns 0 0 0 1\n' >balls.nff
echo '{"version": 1, "cases": [{"input": "models/*.glb", "flags": "--size 32x24"}]}' >images.json

for picture in expected.png a.png b.jpg before/a.png; do
    build/bin/limn render model.glb -o $picture
done
for picture in actual.png b.png after/a.png; do
    build/bin/limn render fox.glb --time 1 -o $picture
done
"$SOURCE/tests/docs/bin/cc" -shared -fPIC -Iinclude examples/shaders/stripes.c -o stripes.so
