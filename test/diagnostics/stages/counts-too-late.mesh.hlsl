// options: convention=native targets=dxil
struct Vertex { float4 position : SV_Position; };

[numthreads(2, 1, 1)] [outputtopology("line")]
void main(uint thread : SV_GroupIndex, out vertices Vertex points[2], out indices uint2 lines[1]) {
    if (thread == 0) SetMeshOutputCounts(2, 1);
    points[thread].position = 1; // error: unsupported-by-target
}
