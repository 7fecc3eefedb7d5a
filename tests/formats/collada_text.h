// The parts of small Collada files.
#ifndef TESTS_FORMATS_COLLADA_TEXT_H
#define TESTS_FORMATS_COLLADA_TEXT_H

#define COLLADA(libraries, nodes)                                                                            \
    "<?xml version='1.0'?>\n<COLLADA version='1.4.1'>" libraries                                             \
    "<library_visual_scenes><visual_scene id='s'>" nodes                                                     \
    "</visual_scene></library_visual_scenes><scene><instance_visual_scene url='#s'/></scene></COLLADA>"
#define SOURCE(id, kind, size, values, count, stride, parameters)                                            \
    "<source id='" id "'><" kind "_array id='" id "-a' count='" #size "'>" values "</" kind "_array>"        \
    "<technique_common><accessor source='#" id "-a' count='" #count "' stride='" #stride "'>" parameters     \
    "</accessor></technique_common></source>"
#define NUMBER(name) "<param name='" name "' type='float'/>"
#define MESH(id, positions, primitives)                                                                      \
    "<geometry id='" id                                                                                      \
    "'><mesh>" SOURCE(id "-p", "float", 9, positions, 3, 3, NUMBER("X") NUMBER("Y") NUMBER("Z"))             \
        SOURCE(id "-t", "float", 6, "0 0 1 0 0 .25", 3, 2,                                                   \
               NUMBER("S") NUMBER("T")) "<vertices id='" id "-v'><input semantic='POSITION' source='#" id    \
                                        "-p'/></vertices>" primitives "</mesh></geometry>"
#define TRIANGLE(id, positions)                                                                              \
    MESH(id, positions,                                                                                      \
         "<triangles count='1' material='m'><input semantic='VERTEX' source='#" id "-v' offset='0'/>"        \
         "<input semantic='TEXCOORD' source='#" id "-t' offset='0' set='0'/><p>0 1 2</p></triangles>")
#define GEOMETRY "<library_geometries>" TRIANGLE("g", "0 0 0 1 0 0 0 1 0") "</library_geometries>"
#define PLACED "<instance_geometry url='#g'/>"
#define SURFACE(name, image)                                                                                 \
    "<newparam sid='" name "'><surface type='2D'><init_from>" image "</init_from></surface></newparam>"
#define SAMPLER(name, surface)                                                                               \
    "<newparam sid = '" name "'><sampler2D><source>" surface "</source></sampler2D></newparam>"

// A triangle whose material has the image "i". Assimp alone would refuse the space before the specular
// colour.
#define TEXTURED(image, parameters)                                                                          \
    GEOMETRY                                                                                                 \
    "<library_images><image id='i'><init_from>" image "</init_from></image></library_images>"                \
    "<library_effects><effect id='e'><profile_COMMON>" parameters "<technique sid='t'><phong>"               \
    "<diffuse><texture texture='i' texcoord='uv'/></diffuse>"                                                \
    "<specular><color>\n .5 .25 0 1 </color></specular><shininess><float>20</float></shininess>"             \
    "</phong></technique></profile_COMMON></effect></library_effects>"                                       \
    "<library_materials><material id='wood'><instance_effect url='#e'/></material></library_materials>"
#define TEXTURED_NODE                                                                                        \
    "<node id='a'><instance_geometry url='#g'><bind_material><technique_common>"                             \
    "<instance_material symbol='m' target='#wood'/>"                                                         \
    "</technique_common></bind_material></instance_geometry></node>"

#endif
