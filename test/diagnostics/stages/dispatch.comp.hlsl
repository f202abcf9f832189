// options: convention=native
struct Vertex { float4 position : SV_Position; };

groupshared Vertex shared_payload;

[numthreads(1, 1, 1)]
void main() {
    DispatchMesh(1, 1, 1, shared_payload); // error: wrong-stage
}
