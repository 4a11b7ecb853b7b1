// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-test-suite.h"

#include "ns3/tsch-cell-table.h"
#include "ns3/tsch-fast-random.h"

#include <algorithm>
#include <map>

namespace ns3::tsch
{

namespace
{

/// The quick searches give what a walk through every slot gives.
class SearchTest : public TestCase
{
  public:
    SearchTest()
        : TestCase("cells are found as by brute force")
    {
    }

    void DoRun() override
    {
        for (uint64_t trial = 0; trial < 200; ++trial)
        {
            FastRandom random(trial);
            CellTable table;
            std::multimap<uint64_t, uint16_t> options; // of all cells, by ASN
            for (uint8_t handle = 0; handle < 3; ++handle)
            {
                const uint32_t length = 1 + random.GetBelow(150);
                const uint32_t step = random.GetBelow(3);
                auto move = [=](uint64_t round, NodeCell& cell) {
                    cell.slot = (cell.turn + round * step) % length;
                };
                table.AddSlotframe(handle, length, step > 0 ? move : CellTable::Mover());
                for (uint64_t last : {uint64_t{length}, (uint64_t{1} << 40) / length * length})
                {
                    const CellTable::Cycle& cycle = *table.Find(handle);
                    NS_TEST_ASSERT_MSG_EQ(cycle.GetRound(last), last / length, length);
                    NS_TEST_ASSERT_MSG_EQ(cycle.GetRound(last - 1), last / length - 1, length);
                }
                for (uint32_t left = random.GetBelow(6); left > 0; --left)
                {
                    NodeCell cell{0, 0, random.GetBelow(2) ? NodeCell::TX : NodeCell::RX};
                    cell.slot = cell.turn = random.GetBelow(length);
                    cell.handle = handle;
                    table.Add(cell);
                    for (uint64_t round = 0; round * length < 700; ++round)
                    {
                        move(round, cell);
                        options.emplace(round * length + cell.slot, cell.options);
                    }
                }
            }
            uint64_t listens = 0;
            for (uint64_t asn = 0; asn < 400; ++asn)
            {
                const auto [first, end] = options.equal_range(asn);
                auto sends = [](const auto& entry) { return entry.second == NodeCell::TX; };
                const auto next = std::find_if(first, options.end(), sends);
                NS_TEST_ASSERT_MSG_EQ(
                    table.FindNext(asn,
                                   [](const NodeCell& cell) { return cell.Has(NodeCell::TX); }),
                    (next == options.end() ? CellTable::NEVER : next->first),
                    "trial " << trial << ", ASN " << asn);
                const bool mayHave =
                    std::ranges::any_of(table.GetSlotframes(), [asn](const auto& cycle) {
                        return cycle.MayHaveCell(asn / cycle.length, asn % cycle.length);
                    });
                NS_TEST_ASSERT_MSG_EQ((mayHave || first == end), true, "trial " << trial);
                listens += !std::all_of(first, end, sends);
            }
            NS_TEST_ASSERT_MSG_EQ(table.CountRxSlots(0, 400), listens, "trial " << trial);
        }
    }
};

/// The count of listens repeats a short pattern, and goes through a long time in parts.
class LongCountTest : public TestCase
{
  public:
    LongCountTest()
        : TestCase("listens are counted as by brute force, over any time")
    {
    }

    void DoRun() override
    {
        for (uint64_t trial = 0; trial < 60; ++trial)
        {
            FastRandom random(trial);
            const uint64_t from = random.GetBits() >> 26;
            std::vector<char> listens(1 + random.GetBelow(trial % 4 == 0 ? 200000 : 3000));
            const uint64_t until = from + listens.size();
            CellTable table;
            for (uint8_t handle = 0; handle < 3; ++handle)
            {
                const uint32_t length = 1 + random.GetBelow(handle == 2 ? 2000 : 70);
                const uint32_t step = trial % 3 == handle ? random.GetBelow(3) : 0;
                auto move = [=](uint64_t round, NodeCell& cell) {
                    cell.slot = (cell.turn + round * step) % length;
                };
                table.AddSlotframe(handle, length, step > 0 ? move : CellTable::Mover());
                for (uint32_t left = random.GetBelow(3); left > 0; --left)
                {
                    NodeCell cell{0, 0, NodeCell::RX};
                    cell.slot = cell.turn = random.GetBelow(length);
                    cell.handle = handle;
                    table.Add(cell);
                    for (uint64_t round = from / length; round * length < until; ++round)
                    {
                        move(round, cell);
                        if (const uint64_t asn = round * length + cell.slot;
                            from <= asn && asn < until)
                        {
                            listens[asn - from] = true;
                        }
                    }
                }
            }
            const uint64_t expected = std::ranges::count(listens, true);
            NS_TEST_ASSERT_MSG_EQ(table.CountRxSlots(from, until), expected, "trial " << trial);
        }
    }
};

/// A FlatMap holds what a std::map holds.
class FlatMapTest : public TestCase
{
  public:
    FlatMapTest()
        : TestCase("a flat map is a map")
    {
    }

    void DoRun() override
    {
        FastRandom random(1);
        detail::FlatMap<uint32_t, int> flat;
        std::map<uint32_t, int> tree;
        for (int step = 0; step < 3000; ++step)
        {
            const uint32_t key = random.GetBelow(1 + step / 50);
            NS_TEST_ASSERT_MSG_EQ((flat.Find(key) != nullptr), tree.contains(key), "step " << step);
            if (random.GetBelow(2))
            {
                flat[key] += step;
                tree[key] += step;
            }
            else
            {
                flat.Erase(key);
                tree.erase(key);
            }
            const std::vector<std::pair<uint32_t, int>> expected(tree.begin(), tree.end());
            NS_TEST_ASSERT_MSG_EQ((flat.GetEntries() == expected), true, "step " << step);
        }
    }
};

Suite<SearchTest, LongCountTest, FlatMapTest> g_suite("tsch-cell-table");

} // namespace

} // namespace ns3::tsch
