// options: convention=native
struct Vertex { float4 position : SV_Position; };

[maxvertexcount(1)]
void main(
    triangle Vertex input[2], // error: invalid-stage-type
    inout PointStream<Vertex> stream) {}
