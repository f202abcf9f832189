#version 450
// Integer built-ins that are expanded into simpler operations.
layout(local_size_x = 8) in;
layout(set = 0, binding = 0) readonly buffer Inputs { uvec4 seeds[]; };
struct Result { uvec4 fields, carries, products, searches, packs; };
layout(set = 1, binding = 0) buffer Results { Result results[]; };
layout(set = 1, binding = 1) buffer Totals { int least; uint count; };

void main() {
    uint id = gl_LocalInvocationIndex;
    uvec4 v = (seeds[id] + id) * 2654435761u + uvec4(1, 0x80000000u, 77, 0xffff0000u);
    int offset = int(v.z % 17u), bits = id == 0 ? 0 : int(v.w % 16u);
    Result r;
    r.fields = uvec4(bitfieldInsert(v.x, v.y, offset, bits), bitfieldExtract(v.x, offset, bits),
                     bitfieldExtract(int(v.y), offset, bits), bitfieldExtract(v.y, 0, 32));
    r.carries.x = uaddCarry(v.x, v.y, r.carries.y);
    r.carries.z = usubBorrow(v.z, v.w, r.carries.w);
    int high, low;
    umulExtended(v.x, v.y, r.products.x, r.products.y);
    imulExtended(int(v.y), int(v.w), high, low);
    r.products.zw = uvec2(high, low);
    r.searches = uvec4(findLSB(v.x), findMSB(int(v.y)), bitCount(v.z), bitfieldReverse(v.w));
    r.packs = uvec4(packUnorm4x8(unpackUnorm4x8(v.x).wzyx), packSnorm4x8(unpackSnorm4x8(v.y).yxwz),
                    packUnorm2x16(unpackUnorm2x16(v.z).yx), packSnorm2x16(-unpackSnorm2x16(v.w)));
    results[id] = r;
    atomicMin(least, int(v.x));
    atomicAdd(count, int(v.y >> 8) % 5);
}
