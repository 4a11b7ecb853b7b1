// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_BETA_SAMPLER_H
#define TSCH_BETA_SAMPLER_H

#include "tsch-fast-random.h"
#include "tsch-lane-math.h"

#include <cmath>

namespace ns3::tsch
{

/// One try of Marsaglia and Tsang's rejection method for Gamma(shape, 1), with shape at least 1.
struct GammaTry
{
    GammaTry(float shape, float normal, uint32_t bits)
        : d(shape - 1.0F / 3),
          t(normal / std::sqrt(9 * d)),
          u(lane::ToPositive(bits))
    {
    }

    float GetValue() const
    {
        return d * (1 + t) * (1 + t) * (1 + t);
    }

    /// @return a bound on IsAccepted() that needs no logarithm; it settles 98% of tries or more
    bool IsSurelyAccepted() const
    {
        return (1 - u) * (t < 0 ? 1 + t : 1) > 0.75F * d * (t * t) * (t * t);
    }

    bool IsAccepted() const
    {
        return t > -1 && lane::Log(u) < 3 * d * (lane::Log(1 + t) - t + t * t / 2 - t * t * t / 3);
    }

    float d; ///< the shape less a third
    float t; ///< the scaled normal sample
    float u; ///< the uniform sample that decides
};

/// @return two independent standard normal samples, by Box and Muller's method
inline lane::Direction
ToNormals(uint32_t radiusBits, uint32_t angleBits)
{
    const float radius = std::sqrt(-2 * lane::Log(lane::ToPositive(radiusBits)));
    const lane::Direction direction = lane::ToDirection(angleBits);
    return {radius * direction.x, radius * direction.y};
}

/// @return a Gamma(shape, 1) sample for any positive shape
inline float
SampleGamma(FastRandom& random, float shape)
{
    const bool isSmall = shape < 1;
    for (;;)
    {
        const uint64_t first = random.GetBits();
        const uint64_t second = random.GetBits();
        const GammaTry attempt(shape + isSmall, ToNormals(first, first >> 32).x, second);
        if (attempt.IsSurelyAccepted() || attempt.IsAccepted())
        {
            return attempt.GetValue() *
                   (isSmall ? lane::Exp(lane::Log(lane::ToPositive(second >> 32)) / shape) : 1);
        }
    }
}

/**
 * @return a Beta(alpha, beta) sample for each wanted channel. The first tries of all 16 are made
 * together, which is quicker than a few one by one; only a rejected try is repeated alone.
 */
inline PerChannel<float>
SampleBetas(FastRandom& random,
            const PerChannel<float>& alphas,
            const PerChannel<float>& betas,
            ChannelSet wanted)
{
    const uint64_t normalKeys = random.GetBits();
    const uint64_t uniformKeys = random.GetBits();
    auto makeTries = [&](uint32_t i) {
        const lane::Direction normals =
            ToNormals(lane::Hash(normalKeys, i), lane::Hash(normalKeys >> 32, i));
        return std::pair(GammaTry(alphas.values[i] > 1 ? alphas.values[i] : 1,
                                  normals.x,
                                  lane::Hash(uniformKeys, i)),
                         GammaTry(betas.values[i] > 1 ? betas.values[i] : 1,
                                  normals.y,
                                  lane::Hash(uniformKeys >> 32, i)));
    };

    PerChannel<float> samples;
    uint32_t settled = 0;
    for (uint32_t i = 0; i < CHANNEL_COUNT; ++i)
    {
        const auto [x, y] = makeTries(i);
        samples.values[i] = x.GetValue() / (x.GetValue() + y.GetValue());
        const bool isSure = int{x.IsSurelyAccepted()} & y.IsSurelyAccepted() &
                            (alphas.values[i] >= 1) & (betas.values[i] >= 1);
        settled |= CHANNEL_BITS[i] & -static_cast<uint32_t>(isSure);
    }

    auto settle = [&](const GammaTry& attempt, float shape) {
        return shape >= 1 && (attempt.IsSurelyAccepted() || attempt.IsAccepted())
                   ? attempt.GetValue()
                   : SampleGamma(random, shape);
    };
    for (uint8_t channel : wanted& ChannelSet(~settled))
    {
        const auto [x, y] = makeTries(channel - FIRST_CHANNEL);
        const float successes = settle(x, alphas[channel]);
        samples[channel] = successes / (successes + settle(y, betas[channel]));
    }
    return samples;
}

} // namespace ns3::tsch

#endif // TSCH_BETA_SAMPLER_H
