// options: native targets=spirv,dxil,dxbc
// Particles that split or die, with a buffer read and one written.
struct Particle { float4 position : SV_Position; float3 velocity : VELOCITY; uint age : AGE; };
StructuredBuffer<float4> forces : register(t0);
RWStructuredBuffer<uint> children : register(u1);

[maxvertexcount(4)]
void main(point Particle parent[1], uint id : SV_PrimitiveID, inout PointStream<Particle> stream) {
  Particle p = parent[0];
  uint count = p.age % 5;
  children[id] = count + 100;
  while (count--) {
    p.velocity += forces[count + id].xyz;
    p.position += float4(p.velocity * 0.125, 1);
    p.age++;
    stream.Append(p);
  }
}
