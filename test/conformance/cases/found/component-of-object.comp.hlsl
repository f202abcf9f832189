// o = 2 7 5 7. A swizzle or a part of a matrix is copied in and out, although the method's object holds it.
RWStructuredBuffer<int> o : register(u0, space1);

struct Shape {
    int2 size;
    int2x2 grid;
    int width(inout int part) { part = 7; return size.x; }
    int corner(inout int part) { part = 7; return grid[0][1]; }
};

[numthreads(1, 1, 1)]
void main(uint zero : SV_GroupIndex) {
    Shape shape = { 2, 3, 4, 5, 6, 8 };
    o[0] = shape.width(shape.size.x);
    o[1] = shape.size.x;
    o[2] = shape.corner(shape.grid[zero][1]);
    o[3] = shape.grid[0][1];
}
