// options: native=static shaderModel=6.5 targets=spirv,dxil
// Takes a payload. Each thread writes several vertices, a field, an element or a component at a time.
struct Strand { float root; uint segments; };
struct Payload { float2 wind; Strand strands[3]; float2 bend[3]; int tags[5]; };
struct Vertex { float4 position : SV_Position; float2 uv : TEXCOORD; float weights[3] : WEIGHT; nointerpolation int tag : TAG; };

float4 along(Strand strand, float2 bend, float t) { return float4(strand.root + float3(bend, strand.segments) * t, 2); }

[outputtopology("line")]
[numthreads(2, 1, 1)]
void main(in payload Payload p, uint3 thread : SV_GroupThreadID, uint3 group : SV_GroupID, uint3 id : SV_DispatchThreadID,
          out indices uint2 lines[6], out vertices Vertex verts[7]) {
  uint strand = (group.x + group.y + group.z) % 3, segments = 1 + p.strands[strand].segments % 6;
  SetMeshOutputCounts(segments + 1, segments);
  for (uint i = thread.x; i <= segments; i += 2) {
    verts[i].position = along(p.strands[strand], p.bend[strand] * p.wind, i * 0.25);
    verts[i].uv.x = i;
    verts[i].uv.y = id.x - 0.5;
    for (uint w = 0; w < 3; w++) verts[i].weights[(w + i) % 3] = p.wind.y * w + p.bend[w].x;
    verts[i].tag = p.tags[i % 5] - 1;
    if (i < segments) lines[i] = uint2(i, i + 1);
  }
}
