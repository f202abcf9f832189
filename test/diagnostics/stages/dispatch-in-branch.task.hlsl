// options: convention=native targets=dxil
struct Vertex { float4 position : SV_Position; };

groupshared Vertex shared_payload;

[numthreads(1, 1, 1)]
void main(uint group : SV_GroupID) { // error: unsupported-by-target
    if (group > 0) DispatchMesh(1, 1, 1, shared_payload);
}
