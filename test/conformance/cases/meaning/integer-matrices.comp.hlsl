// o = 4 3 20 60 8 109 1 0 21.
// A buffer may hold column-major matrices of integers and bools.
RWStructuredBuffer<int> o : register(u0, space1);
struct Cell { int2x3 m; bool2x2 flags[2]; };
RWStructuredBuffer<Cell> cells : register(u1, space1);
RWStructuredBuffer<uint2x2> squares : register(u2, space1);

void twice(inout int2x3 m) { m[0] *= 2; }

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID, uint zero : SV_GroupIndex)
{
    if (any(group)) return;
    cells[0].m = int2x3(1, 2, 3, 4, 5, 6);
    o[0] = cells[0].m[zero + 1][zero];
    o[1] = cells[0].m._m02;
    cells[0].m[zero + 1] = int3(7, 8, 9);
    cells[0].m[zero].zx = int2(30, 10);
    twice(cells[0].m);
    InterlockedAdd(cells[0].m[1][2], 100);
    cells[0].flags[1] = bool2x2(false, true, false, false);
    Cell cell = cells[0];
    o[2] = cell.m[0][0];
    o[3] = cell.m[0][2];
    o[4] = cell.m[1][1];
    o[5] = cell.m[1][2];
    o[6] = cell.flags[1][0][1];
    o[7] = cell.flags[1][1][0];
    squares[0] = uint2x2(1, 2, 3, 4);
    o[8] = mul(squares[0], uint2(1, 10)).x;
}
