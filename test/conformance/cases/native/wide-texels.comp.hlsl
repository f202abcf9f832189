// options: native=static targets=dxil
Buffer<double> doubles;
RWBuffer<double2> pairs;
RWBuffer<uint64_t2> integers;

[numthreads(1, 1, 1)]
void main() {
  pairs[0] = double2(doubles[0], 1.5);
  integers[0] = integers[1].yx;
}
