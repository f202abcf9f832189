// o = 1 0 1 2 1.
RWStructuredBuffer<int> o : register(u0, space1);

struct Cell { bool alive; float weight; bool3 sides[2]; };
groupshared Cell cells[4];
groupshared bool found;
groupshared bool2x2 grid;

[numthreads(4, 1, 1)] void main(uint i : SV_GroupIndex) {
    Cell cell = { i == 3, 0.5, bool3(i == 0, i == 1, true), bool3(false, false, false) };
    cells[i] = cell;
    cells[i].sides[1][i % 3] = true;
    grid[i / 2][i % 2] = i == 2;
    if (i == 0) found = true;
    GroupMemoryBarrierWithGroupSync();
    if (i != 0) return;
    o[0] = cells[3 - i].alive;
    o[1] = !found;
    o[2] = all(cells[2].sides[1] == bool3(false, false, true));
    o[3] = dot(int3(cells[1 + i].sides[0]), 1);
    o[4] = grid[1][i];
}
