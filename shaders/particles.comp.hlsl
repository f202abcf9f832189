// Moves every particle, bounces it off the ground, and emits it again when its life is over.
#include "include/particle.hlsli"
#include "include/random.hlsli"

RWStructuredBuffer<Particle> particles : register(u0, space1);

cbuffer Emitter : register(b0, space2)
{
    float3 origin;
    float spread;
    float3 launchVelocity;
    float timeStep;
    float3 gravity;
    float bounce;
    uint count;
    uint seed;
};

Particle emit(uint index)
{
    Random random = { seed ^ (index * 0x9e3779b9u) };
    Particle particle = (Particle)0;
    particle.position = origin;
    particle.velocity = launchVelocity + random.inCube() * spread;
    particle.lifetime = 1.0 + random.next();
    return particle;
}

void advance(inout Particle particle)
{
    particle.age += timeStep;
    particle.velocity += gravity * timeStep;
    particle.position += particle.velocity * timeStep;
    if (particle.position.y < 0.0)
    {
        particle.position.y = 0.0;
        particle.velocity.y = abs(particle.velocity.y) * bounce;
    }
}

[numthreads(64, 1, 1)]
void main(uint3 thread : SV_DispatchThreadID)
{
    if (thread.x >= count)
        return;
    Particle particle = particles[thread.x];
    if (particle.age >= particle.lifetime)
        particle = emit(thread.x);
    advance(particle);
    particles[thread.x] = particle;
}
