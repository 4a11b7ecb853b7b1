// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-test-suite.h"

#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tsch-helper.h"
#include "ns3/tsch-six-p-message.h"

#include <set>

namespace ns3::tsch
{

namespace
{

/// MSF where frames and ACKs get lost and nodes restart.
struct AgreementTest : TestCase
{
    AgreementTest()
        : TestCase("once the air is calm, both ends of every link have the same cells")
    {
    }

    using Cells =
        std::set<std::tuple<uint16_t, uint16_t, uint16_t, uint8_t>>; ///< both ends, slot, offset

    /// @return the negotiated cells as their senders have them, or as their receivers do
    static Cells Collect(const Installation& network, bool asSenders)
    {
        Cells cells;
        for (const auto& mac : network.macs)
        {
            for (const NodeCell& cell : mac->GetCells().Find(2)->GetCells(0))
            {
                if (cell.Has(NodeCell::TX) == asSenders)
                {
                    cells.emplace(asSenders ? mac->GetAddress() : cell.neighbor,
                                  asSenders ? cell.neighbor : mac->GetAddress(),
                                  cell.slot,
                                  cell.offset);
                }
            }
        }
        return cells;
    }

    void DoRun() override
    {
        constexpr double STORM_S = 400;
        uint32_t parted = 0;
        for (uint32_t seed = 1; seed <= 40; ++seed)
        {
            FastRandom random(seed);
            TschHelper helper;
            helper.SetFirstStream(seed * TschHelper::STREAM_COUNT);
            helper.SetTopology(ObjectFactory("ns3::tsch::GridTopology",
                                             "Rows",
                                             StringValue("2"),
                                             "Columns",
                                             StringValue("3")));
            helper.SetScheduler(ObjectFactory("ns3::tsch::MsfScheduler",
                                              "Slotframe",
                                              StringValue("41"),
                                              "Window",
                                              StringValue("20"),
                                              "IdleCheck",
                                              StringValue("200")));
            helper.SetSelector(ObjectFactory("ns3::tsch::BlindSelector"));
            helper.SetMac(
                ObjectFactory("ns3::tsch::Mac", "Retries", StringValue(seed % 3 ? "1" : "3")));
            helper.SetRouting(
                ObjectFactory(seed % 2 ? "ns3::tsch::RplRouting" : "ns3::tsch::StaticRouting"));
            helper.SetTraffic(ObjectFactory("ns3::tsch::PoissonTraffic",
                                            "Rate",
                                            StringValue(seed % 5 ? "0.5" : "0.001"),
                                            "Direction",
                                            StringValue("round-trip")));
            const Installation network = helper.Install();
            for (uint32_t node = 0; node < network.macs.size(); ++node)
            {
                // Half of the trials end quietly, where no traffic shows a stale cell up.
                Forwarder::Of(*network.macs[node]).StopAt(1e9 * STORM_S * (seed % 4 < 2 ? 1 : 1.5));
                for (uint32_t other : network.network.neighbors[node])
                {
                    network.medium->SetLinkPdr(node, other, random.GetBetween(0.55, 0.95));
                    Simulator::Schedule(Seconds(STORM_S),
                                        &Medium::SetLinkPdr,
                                        network.medium,
                                        node,
                                        other,
                                        1);
                }
            }
            for (uint32_t restart = 0; restart < 4; ++restart)
            {
                Simulator::Schedule(Seconds(random.GetBetween(0.3, 1) * STORM_S),
                                    &Mote::Restart,
                                    network.motes[random.GetBelow(network.motes.size())]);
            }
            bool hasParted = false;
            for (int quarter = 0; quarter < 4; ++quarter)
            {
                Simulator::Stop(Seconds(STORM_S / 4));
                Simulator::Run();
                hasParted |= Collect(network, true) != Collect(network, false);
            }
            parted += hasParted;
            Simulator::Stop(Seconds(1000));
            Simulator::Run();
            // A transaction may be under way at any one moment.
            for (int look = 0; look < 5 && Collect(network, true) != Collect(network, false);
                 ++look)
            {
                Simulator::Stop(Seconds(1));
                Simulator::Run();
            }
            NS_TEST_EXPECT_MSG_EQ((Collect(network, true) == Collect(network, false)),
                                  true,
                                  "seed " << seed);
            NS_TEST_EXPECT_MSG_GT_OR_EQ(Collect(network, true).size(), 4U, "seed " << seed);
            Simulator::Destroy();
        }
        NS_TEST_EXPECT_MSG_GT(parted, 20, "the storm must part the ends");
    }
};

/// A star under MSF without traffic, whose gateway's scheduling function can be spoken to.
struct Star
{
    Star()
    {
        TschHelper helper;
        helper.SetTopology(ObjectFactory("ns3::tsch::StarTopology", "Nodes", StringValue("3")));
        helper.SetSchedulerMaker([this] {
            return functions.emplace_back(
                ObjectFactory("ns3::tsch::MsfScheduler").Create<SchedulingFunction>());
        });
        helper.SetSelector(ObjectFactory("ns3::tsch::BlindSelector"));
        network = helper.Install();
    }

    ~Star()
    {
        Simulator::Destroy();
    }

    /// Hands the gateway a request. @return the code and SeqNum of each response that it queues
    std::vector<int> Ask(uint16_t from, const SixPMessage& request) const
    {
        const size_t before = network.macs[GATEWAY]->GetQueueLength(from);
        functions.at(1)->ReceiveSixP(SixPBody(request), from); // the first answers for the network
        std::vector<int> responses;
        size_t place = 0;
        network.macs[GATEWAY]->ForEachQueued([&](const Datagram& datagram) {
            if (datagram.destination == from && place++ >= before)
            {
                const SixPMessage& response = static_cast<const SixPBody&>(*datagram.body).message;
                responses.insert(responses.end(), {response.code, response.sequence});
            }
        });
        return responses;
    }

    std::vector<Ptr<SchedulingFunction>> functions; ///< in the order of their making
    Installation network;                           ///< of three nodes
};

/// RFC 8480, 3.4.3 and 3.4.6.
struct ResponseTest : TestCase
{
    ResponseTest()
        : TestCase("a duplicate gets no answer, an overlap RESET, and a locked cell ERR_LOCKED")
    {
    }

    void DoRun() override
    {
        using Codes = std::vector<int>;
        const Star star;
        const uint16_t taken = star.network.macs[GATEWAY]->GetCells().Find(1)->GetCells(0)[0].slot;
        const SixPMessage add{.code = SixPMessage::ADD,
                              .handle = 2,
                              .count = 1,
                              .cells = {{static_cast<uint16_t>(taken % 100 + 1), 3}}};
        NS_TEST_EXPECT_MSG_EQ((star.Ask(1, add) == Codes{0, 0}), true, "RC_SUCCESS");
        NS_TEST_EXPECT_MSG_EQ(star.Ask(1, add).size(), 0, "a duplicate");
        for (const char* which :
             {"RC_RESET", "RC_RESET for the same request, which is no duplicate"})
        {
            NS_TEST_EXPECT_MSG_EQ(
                (star.Ask(1, {.code = SixPMessage::COUNT, .sequence = 1}) == Codes{3, 1}),
                true,
                which);
        }
        NS_TEST_EXPECT_MSG_EQ((star.Ask(2, add) == Codes{9, 0}), true, "RC_ERR_LOCKED");
    }
};

/// RFC 8480, 3.4.6.
struct TimeOutTest : TestCase
{
    TimeOutTest()
        : TestCase("SeqNum advances after a time-out, and not after a request that got no ACK")
    {
    }

    void DoRun() override
    {
        const Star star;
        std::vector<int> numbers; // of node 1's requests, as they leave its queue
        star.network.engine->TraceConnectWithoutContext(
            "Control",
            Callback<void, const Attempt&>([&](const Attempt& attempt) {
                if (attempt.sender == 1 && (attempt.result.acked || attempt.result.gaveUp))
                {
                    numbers.push_back(static_cast<const SixPBody&>(*attempt.frame->datagram.body)
                                          .message.sequence);
                    star.network.medium->SetLinkPdr(GATEWAY, 1, 0);
                }
            }));
        star.network.medium->SetLinkPdr(GATEWAY, 2, 0);
        Simulator::Stop(Seconds(600));
        Simulator::Run();
        numbers.resize(3);
        NS_TEST_EXPECT_MSG_EQ((numbers == std::vector{0, 1, 1}),
                              true,
                              "the first alone has an ACK");
    }
};

Suite<AgreementTest, ResponseTest, TimeOutTest> g_suite("tsch-six-p");

} // namespace

} // namespace ns3::tsch
