// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-streams.h"

#include "ns3/abort.h"
#include "ns3/rng-seed-manager.h"

#include <array>
#include <bit>

namespace ns3::tsch
{

namespace
{

/**
 * One of the two recurrences of ns-3's generator, which is L'Ecuyer's MRG32k3a. ns-3's own
 * RngStream gives the same numbers, but its first use takes as long as all the rest of a short run.
 * A new value is the sum of the last three, the oldest first, each times its factor.
 */
template <uint64_t MODULUS, int64_t... FACTORS>
class Recurrence
{
  public:
    /// Starts where ns-3 starts a run's substream of a stream.
    Recurrence(uint64_t seed, uint64_t stream, uint64_t run)
        : m_state{seed, seed, seed}
    {
        NS_ABORT_MSG_IF(seed == 0 || seed >= MODULUS, "Invalid seed " << seed);
        Skip(stream, STREAM_BITS);
        Skip(run, SUBSTREAM_BITS);
    }

    uint64_t GetNext()
    {
        Skip(1, 0);
        return m_state.back();
    }

  private:
    static constexpr int SUBSTREAM_BITS = 76; ///< a substream has 2 to this power numbers
    static constexpr int STREAM_BITS = 127;   ///< a stream has 2 to this power numbers

    using Values = std::array<uint64_t, 3>;
    using Step = std::array<Values, 3>; ///< what becomes of each of the three unit states

    static Values Apply(const Step& step, const Values& state)
    {
        Values next{};
        for (size_t place = 0; place < next.size(); ++place)
        {
            for (size_t unit = 0; unit < step.size(); ++unit)
            {
                next[place] = (next[place] + state[unit] * step[unit][place]) % MODULUS;
            }
        }
        return next;
    }

    /// Moves on by a count times 2 to the power of a shift.
    void Skip(uint64_t count, int shift)
    {
        static const auto POWERS_OF_TWO = [] {
            const Values factors{(MODULUS + FACTORS) % MODULUS...};
            std::array<Step, STREAM_BITS + 64> steps;
            steps[0] = {{{0, 0, factors[0]}, {1, 0, factors[1]}, {0, 1, factors[2]}}};
            for (size_t power = 1; power < steps.size(); ++power)
            {
                const Step& half = steps[power - 1];
                steps[power] = {Apply(half, half[0]), Apply(half, half[1]), Apply(half, half[2])};
            }
            return steps;
        }();
        for (; count > 0; count &= count - 1)
        {
            m_state = Apply(POWERS_OF_TWO[shift + std::countr_zero(count)], m_state);
        }
    }

    Values m_state; ///< the last three values, the oldest first
};

} // namespace

uint64_t
DrawSeed(int64_t stream)
{
    // It takes an automatic stream, as a random variable does, so that later ones keep theirs.
    RngSeedManager::GetNextStreamIndex();
    const uint64_t number =
        stream < 0 ? RngSeedManager::GetNextStreamIndex() : (uint64_t{1} << 63) + stream;
    const uint64_t seed = RngSeedManager::GetSeed();
    const uint64_t run = RngSeedManager::GetRun();

    constexpr uint64_t FIRST_MODULUS = 4294967087;
    Recurrence<FIRST_MODULUS, -810728, 1403580, 0> first(seed, number, run);
    Recurrence<4294944443, -1370589, 0, 527612> second(seed, number, run);
    auto drawHalf = [&] {
        const uint64_t x = first.GetNext();
        const uint64_t y = second.GetNext();
        const double uniform =
            (x > y ? x - y : x + FIRST_MODULUS - y) * (1.0 / (FIRST_MODULUS + 1));
        return static_cast<uint64_t>(uniform * 0x1p32);
    };
    const uint64_t high = drawHalf();
    return high << 32 | drawHalf();
}

} // namespace ns3::tsch
