// options: convention=native targets=dxil
struct [raypayload] Payload {
  float t : read(caller) : write(miss);
  float u; // error: invalid-annotation
};

void main(inout Payload payload) { payload.t = 1; }
