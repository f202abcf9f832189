// options: convention=native targets=spirv
RaytracingAccelerationStructure scene;
struct Payload { float t; };

[numthreads(1, 1, 1)]
void main() {
  Payload payload = { 0 };
  TraceRay(scene, 0, 0xff, 0, 1, 0, (RayDesc)0, payload); // error: wrong-stage
}
