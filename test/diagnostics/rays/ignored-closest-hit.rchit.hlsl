// options: convention=native targets=spirv
struct Payload { float t; };

void main(inout Payload payload, BuiltInTriangleIntersectionAttributes hit) {
  IgnoreHit(); // error: wrong-stage
}
