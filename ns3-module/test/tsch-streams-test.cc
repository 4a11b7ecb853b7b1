// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-test-suite.h"

#include "ns3/random-variable-stream.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/tsch-fast-random.h"
#include "ns3/tsch-streams.h"

namespace ns3::tsch
{

namespace
{

/// DrawSeed() against ns-3's own generator.
struct SeedTest : TestCase
{
    SeedTest()
        : TestCase("a seed is the first two numbers of its stream in ns-3")
    {
    }

    static uint64_t DrawFromNs3(int64_t stream)
    {
        const auto uniform = CreateObject<UniformRandomVariable>();
        uniform->SetStream(stream);
        const auto high = static_cast<uint64_t>(uniform->GetValue() * 0x1p32);
        return high << 32 | static_cast<uint64_t>(uniform->GetValue() * 0x1p32);
    }

    /// @return the seed, and the automatic stream that the next random variable would get
    static std::pair<uint64_t, uint64_t> Draw(uint64_t (*draw)(int64_t), int64_t stream)
    {
        RngSeedManager::ResetNextStreamIndex();
        const uint64_t seed = draw(stream);
        return {seed, RngSeedManager::GetNextStreamIndex()};
    }

    void DoRun() override
    {
        constexpr uint32_t HIGHEST_SEED = 4294944442;
        const uint32_t usualSeed = RngSeedManager::GetSeed();
        const uint64_t usualRun = RngSeedManager::GetRun();
        FastRandom random(1);
        for (int trial = 0; trial < 600; ++trial)
        {
            const uint32_t seeds[] = {1, HIGHEST_SEED, 1 + random.GetBelow(HIGHEST_SEED)};
            RngSeedManager::SetSeed(seeds[trial % 3]);
            RngSeedManager::SetRun(random.GetBits() >> trial % 64);
            const int64_t stream = static_cast<int64_t>(random.GetBits() >> (1 + trial % 63)) - 1;
            const auto ours = Draw(DrawSeed, stream);
            const auto theirs = Draw(DrawFromNs3, stream);
            NS_TEST_EXPECT_MSG_EQ(ours.first, theirs.first, "stream " << stream);
            NS_TEST_EXPECT_MSG_EQ(ours.second, theirs.second, "stream " << stream);
        }
        RngSeedManager::SetSeed(usualSeed);
        RngSeedManager::SetRun(usualRun);
    }
};

Suite<SeedTest> g_suite("tsch-streams");

} // namespace

} // namespace ns3::tsch
