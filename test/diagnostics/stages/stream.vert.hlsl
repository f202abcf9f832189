// options: convention=native
struct Vertex { float4 position : SV_Position; };

void main(inout PointStream<Vertex> stream) {} // error: wrong-stage
