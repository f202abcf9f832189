// options: convention=native targets=spirv
struct Payload { float t; };

void main(
  in Payload payload // error: invalid-stage-type
) {}
