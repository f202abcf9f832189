// options: convention=native
struct Vertex { float4 position : SV_Position; };

[numthreads(1, 1, 1)] [outputtopology("line")]
void main(out vertices Vertex points[2], out indices uint2 lines[1]) {
    SetMeshOutputCounts(2, 1);
    points[0].position = 1;
    points[1].position = points[0].position; // error: invalid-operand
}
