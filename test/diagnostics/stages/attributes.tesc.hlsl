// options: convention=native
struct Vertex { float4 position : SV_Position; };

[domain("hexagon")] // error: invalid-attribute
[partitioning("integer")]
[outputtopology("triangle_cw")]
[outputcontrolpoints(33)] // error: invalid-attribute
[maxtessfactor(65)] // error: invalid-attribute
Vertex main(InputPatch<Vertex, 3> patch) { return patch[0]; } // error: invalid-attribute
