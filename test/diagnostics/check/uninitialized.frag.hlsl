struct Light { float3 colour; float range; float cones[2]; void clear() { range = 0; } float one() { return 1; } };
Texture2D image : register(t0, space2);

void fill(out float x) { x = 1; }
void fillToo(inout float x) { x = 1; }
void forgets(out float x) {} // warning: unwritten-output
void forgetsAll(out Light light) {} // warning: unwritten-output
void adds(out float x) { x += 1; } // warning: uninitialized
void sometimes(out float x, bool b) { if (b) x = 1; }
float rangeOf(Light light) { return light.range; }
float second(float unused[2], float x) { return x; }
float unreached(out float y) { float x; return x; }

float faults(float4 v) {
    float never, sum, product, late, many[2];
    float4 colour, other;
    float2x2 turn;
    Light light, whole;
    v *= never; // warning: uninitialized
    v += many[1]; // warning: uninitialized
    float self = self + 1; // warning: uninitialized
    v += late; // warning: uninitialized
    late = 1;
    colour.rgb = v.rgb;
    v += colour; // warning: uninitialized
    other[0] = 1;
    v += other.y; // warning: uninitialized
    turn[0] = 1;
    v += turn._21; // warning: uninitialized
    light.colour = 1;
    v += light.range; // warning: uninitialized
    v += rangeOf(whole); // warning: uninitialized
    for (int i; i < 4; i++) { // warning: uninitialized
        if (v.x > i) sum += v.y; // warning: uninitialized
        for (int j = 0; j < i; j++) product = product * v.z; // warning: uninitialized
        float inner;
        if (i > 0) v += inner; // warning: uninitialized
        inner = i;
    }
    return v.x + self + sum + product;
}

float sound(float4 v) {
    float maybe, filled, filledToo, previous, stepped, dead, width, height, chosen, dummy[2];
    float4 parts, indexed, cut, byIndex;
    Light partial, cleared, stateless;
    if (v.x > 0) maybe = 1;
    fill(filled);
    fillToo(filledToo);
    image.GetDimensions(width, height);
    for (int i = 0; i < 4; stepped = i++) {
        if (i > 0) v += previous + stepped;
        chosen = i == 0 ? v.x : min(chosen, v.y);
        previous = v.x;
        indexed[i] = i;
    }
    if (false) v += dead;
    (void)dead;
    byIndex[(byIndex = v).x] = 1;
    parts.xy = 1;
    parts.wz.yx = 2;
    cut.xy = 1;
    v.xy += (int2)cut + cut.yx;
    partial.range = 1;
    cleared.clear();
    v += parts + indexed + rangeOf(partial) + cleared.range + stateless.one() + sizeof(dead);
    return v.x + maybe + filled + filledToo + second(dummy, width) + chosen;
}

float4 main(float4 v : V) : SV_Target {
    Light light;
    forgets(v.x);
    forgetsAll(light);
    adds(v.y);
    sometimes(v.z, v.w > 0);
    return faults(v) + sound(v);
}
