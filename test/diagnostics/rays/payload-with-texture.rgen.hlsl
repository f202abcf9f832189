// options: convention=native targets=spirv
RaytracingAccelerationStructure scene;
struct Payload { Texture2D picture; };

void main() {
  Payload payload;
  TraceRay(scene, 0, 0xff, 0, 1, 0, (RayDesc)0, payload); // error: no-matching-call
}
