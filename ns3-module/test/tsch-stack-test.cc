// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-test-suite.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tsch-collision-medium.h"
#include "ns3/tsch-config-error.h"
#include "ns3/tsch-prefetch.h"
#include "ns3/tsch-statistics.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <set>

namespace ns3::tsch
{

namespace
{

/// @return a factory from a class's name and its attributes, as in Mac[Retries=1|Queue=2]
ObjectFactory
Make(const std::string& text)
{
    ObjectFactory factory;
    std::istringstream("ns3::tsch::" + text) >> factory;
    return factory;
}

/// @return the packets that are neither delivered, dropped nor queued
double
CountMissing(const ResultTables& tables)
{
    auto get = [&](const char* column) { return tables.Get("runs", column).value(); };
    return get("generated") - get("delivered") - get("in_flight") - get("dropped_queue") -
           get("dropped_retries") - get("dropped_no_route") - get("dropped_down");
}

/// The collision radio, which is told of every listen and notes a node with two jobs in a slot.
struct StrictMedium : CollisionMedium
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::tsch::test::StrictMedium")
                                .SetParent<CollisionMedium>()
                                .AddConstructor<StrictMedium>();
        return tid;
    }

    void StartSlot(uint64_t asn) override
    {
        busy.clear();
        CollisionMedium::StartSlot(asn);
    }

    void Transmit(uint32_t node, uint8_t channel, const Frame& data) override
    {
        clashes += !busy.insert(node).second;
        CollisionMedium::Transmit(node, channel, data);
    }

    void Listen(uint32_t node, uint8_t channel) override
    {
        clashes += !busy.insert(node).second;
        CollisionMedium::Listen(node, channel);
    }

    std::set<uint32_t> busy; ///< in this slot
    uint32_t clashes{0};     ///< so far
};

NS_OBJECT_ENSURE_REGISTERED(StrictMedium);

/// A network of random parts, and what its run showed.
struct Trial
{
    /// @param medium as for Make()
    /// @param breaks whether nodes fail and restart in the first part of the run
    Trial(uint64_t seed, const std::string& medium, bool breaks)
    {
        FastRandom random(seed);
        auto pick = [&](std::vector<std::string> choices) {
            const std::string choice = choices[random.GetBelow(choices.size())];
            description += ' ' + choice;
            return choice;
        };
        description = Concat(seed, ' ', medium);
        TschHelper helper;
        helper.SetFirstStream(seed * TschHelper::STREAM_COUNT);
        helper.SetTopology(Make(pick({"RandomTopology[Nodes=9|Area=90]",
                                      "GridTopology[Rows=3|Columns=3]",
                                      "LineTopology[Nodes=5]"})));
        const std::string schedule =
            pick({"MinimalScheduler[Slotframe=5",
                  "OrchestraScheduler[Rule=receiver",
                  "OrchestraScheduler[Rule=sender|OffsetsPerCell=2",
                  "OrchestraScheduler[Rule=link|OffsetsPerCell=4",
                  "AliceScheduler[OffsetsPerCell=3",
                  "MsfScheduler[Slotframe=23|OffsetsPerCell=2",
                  "OstScheduler[OffsetsPerCell=2",
                  breaks ? "MinimalScheduler[Slotframe=3" : "MultiOffsetScheduler[Slotframe=19"});
        helper.SetScheduler(Make(schedule + "|Hopping=15,20,25,26]"));
        if (breaks)
        {
            const bool mayForget =
                schedule.find("Offsets") == std::string::npos || schedule.starts_with("Msf");
            helper.SetRouting(
                Make(pick({"RplRouting",
                           "RplRouting[Objective=of0]",
                           mayForget ? "RplRouting[Mode=non-storing]" : "RplRouting"})));
            helper.SetSync(
                Make(pick({"IdealSync", "BeaconsSync", "BeaconsSync[Start=scanning|Period=4]"})));
        }
        helper.SetMedium(Make(medium));
        helper.SetMac(Make(Concat("Mac[Feedback=",
                                  pick({"ideal", "in-band"}),
                                  "|Queue=",
                                  pick({"4", "16"}),
                                  "|Cca=",
                                  pick({"false", "true"}),
                                  "|SlotLength=",
                                  pick({"10", "15"}),
                                  "|Retries=",
                                  breaks ? "7" : pick({"0", "3"}),
                                  ']')));
        for (uint32_t flows = 1 + random.GetBelow(2); flows > 0; --flows)
        {
            const std::string kind = breaks ? "PoissonTraffic[Period=60|"
                                            : pick({"SaturatedTraffic[", "PoissonTraffic[Rate=1|"});
            helper.AddTraffic(
                Make(kind + "Payload=30|Direction=" + pick({"up", "down", "round-trip"}) + "]"));
        }
        const uint64_t slots = breaks ? 240000 : 1500;
        Simulator::Stop(MicroSeconds(slots * helper.GetTemplate().slotUs));
        const Installation network = helper.Install();
        Statistics statistics(network, Windows(slots, 10));
        for (uint32_t failure = 0; breaks && failure < 6; ++failure)
        {
            const Ptr<Mote> mote = network.motes[random.GetBelow(network.motes.size())];
            const double failS = random.GetBetween(0, 600);
            Simulator::Schedule(Seconds(failS), &Mote::Fail, mote);
            Simulator::Schedule(Seconds(failS + random.GetExponential(30)), &Mote::Restart, mote);
        }
        Watch(network);
        Simulator::Run();
        statistics.Report(*CreateObject<EnergyModel>(), tables);
        if (const auto strict = DynamicCast<StrictMedium>(network.medium))
        {
            clashes = strict->clashes;
        }
        Simulator::Destroy();
    }

    void Watch(const Installation& network)
    {
        for (const auto& mac : network.macs)
        {
            mac->TraceConnectWithoutContext(
                "Generate",
                Callback<void, const Datagram&>([this](const Datagram& datagram) {
                    ++unspent[{datagram.GetOwner(), datagram.createdNs}];
                }));
            mac->TraceConnectWithoutContext(
                "Deliver",
                Callback<void, const Datagram&>([this](const Datagram& datagram) {
                    repeats += --unspent[{datagram.GetOwner(), datagram.createdNs}] < 0;
                }));
        }
        network.medium->TraceConnectWithoutContext(
            "Transmit",
            Callback<void, const Frame&, uint8_t, int64_t>(
                [this](const Frame& frame, uint8_t, int64_t) {
                    longestFrame = std::max(longestFrame, frame.GetSize());
                    mostHops = std::max(mostHops, frame.isAck ? uint16_t{0} : frame.datagram.hops);
                }));
    }

    double Get(const char* column) const
    {
        return tables.Get("runs", column).value();
    }

    std::string description;                             ///< of its parts
    ResultTables tables;                                 ///< of its run
    std::map<std::pair<uint16_t, int64_t>, int> unspent; ///< packets by far end and time
    uint32_t repeats{0};      ///< deliveries of a packet beyond its first
    uint32_t clashes{0};      ///< of a StrictMedium
    uint32_t longestFrame{0}; ///< in bytes
    uint16_t mostHops{0};     ///< that a packet made
};

/// Static routes on every schedule and radio.
struct AccountingTest : TestCase
{
    AccountingTest()
        : TestCase("each packet has one fate, and a node one job in a slot")
    {
    }

    void DoRun() override
    {
        const char* media[] = {"test::StrictMedium[LinkPdr=0.7]",
                               "DistanceMedium[Multipath=true|TxPower=5]",
                               "test::StrictMedium[AckLoss=0.5]",
                               "SpectrumMedium[Fading=nakagami]"};
        double delivered = 0;
        for (uint64_t seed = 1; seed <= 48; ++seed)
        {
            const Trial trial(seed, media[seed % 4], false);
            NS_TEST_EXPECT_MSG_EQ(CountMissing(trial.tables), 0, trial.description);
            NS_TEST_EXPECT_MSG_EQ(trial.repeats, 0, trial.description);
            NS_TEST_EXPECT_MSG_EQ(trial.clashes, 0, trial.description);
            NS_TEST_EXPECT_MSG_LT_OR_EQ(trial.longestFrame, MAX_FRAME_BYTES, trial.description);
            delivered += trial.Get("delivered");
        }
        NS_TEST_EXPECT_MSG_GT(delivered, 1000, "the trials must carry packets");
    }
};

/// The engine's count of idle listening against a run that wakes for each.
struct IdleListeningTest : TestCase
{
    IdleListeningTest()
        : TestCase(
              "skipping the listens that no frame reaches changes no packet, and little energy")
    {
    }

    void DoRun() override
    {
        for (uint64_t seed = 101; seed <= 130; ++seed)
        {
            const Trial lazy(seed, "CollisionMedium[LinkPdr=0.8]", false);
            const Trial eager(seed, "test::StrictMedium[LinkPdr=0.8]", false);
            NS_TEST_EXPECT_MSG_EQ(lazy.Get("delivered"), eager.Get("delivered"), lazy.description);
            // Only an eager node overhears in a cell that has a selector.
            NS_TEST_EXPECT_MSG_EQ_TOL(lazy.Get("duty_cycle") / eager.Get("duty_cycle"),
                                      1,
                                      0.03,
                                      lazy.description);
        }
    }
};

/// RPL, with nodes that fail and restart.
struct RepairTest : TestCase
{
    RepairTest()
        : TestCase("a network of good links ends up formed, and no packet loops for long")
    {
    }

    void DoRun() override
    {
        for (uint64_t seed = 201; seed <= 240; ++seed)
        {
            const Trial trial(seed,
                              seed % 2 ? "CollisionMedium[LinkPdr=0.95]" : "DistanceMedium",
                              true);
            NS_TEST_EXPECT_MSG_EQ(CountMissing(trial.tables), 0, trial.description);
            NS_TEST_EXPECT_MSG_LT(trial.mostHops, 40, trial.description);
            NS_TEST_EXPECT_MSG_LT_OR_EQ(trial.longestFrame, MAX_FRAME_BYTES, trial.description);
            NS_TEST_EXPECT_MSG_EQ(trial.tables.Get("timeline", "joined_share", 9).value(),
                                  1,
                                  trial.description);
            NS_TEST_EXPECT_MSG_GT(trial.tables.Get("timeline", "delivered_share", 8).value(),
                                  0.8,
                                  trial.description);
        }
    }
};

/// Only so large a network has its memory loaded ahead, which the sanitizers are to see too.
struct LargeNetworkTest : TestCase
{
    LargeNetworkTest()
        : TestCase("each packet of a large network has one fate, though a node loses its tables")
    {
    }

    /// A class that ns-3 knows no size of.
    struct Unregistered : Object
    {
        static TypeId GetTypeId()
        {
            static TypeId tid = TypeId("ns3::tsch::test::Unregistered").SetParent<Object>();
            return tid;
        }
    };

    void DoRun() override
    {
        const auto unknown = CreateObject<Unregistered>();
        NS_TEST_EXPECT_MSG_EQ(GetMemory(PeekPointer(unknown)).size(), 0, "it has no size to load");
        for (const char* schedule : {"MultiOffsetScheduler", "AliceScheduler"})
        {
            constexpr uint64_t SLOTS = 150;
            TschHelper helper;
            helper.SetTopology(Make("GridTopology[Rows=21|Columns=20]"));
            helper.SetScheduler(Make(schedule));
            helper.SetSelector(Make("BlindSelector"));
            helper.SetTraffic(Make("SaturatedTraffic"));
            Simulator::Stop(MicroSeconds(SLOTS * SLOT_US));
            const Installation network = helper.Install();
            NS_TEST_EXPECT_MSG_GT(network.macs.size(), detail::CacheWarmer::FIT_IN_CACHE, schedule);
            Statistics statistics(network, Windows(SLOTS, 1));
            Simulator::Schedule(Seconds(0.505), &Mote::Fail, network.motes[50]);
            Simulator::Run();
            ResultTables tables;
            statistics.Report(*CreateObject<EnergyModel>(), tables);
            NS_TEST_EXPECT_MSG_GT(tables.Get("runs", "tx_attempts").value(), 100, schedule);
            NS_TEST_EXPECT_MSG_EQ(CountMissing(tables), 0, schedule);
            Simulator::Destroy();
        }
    }
};

Suite<AccountingTest, IdleListeningTest, RepairTest, LargeNetworkTest> g_suite("tsch-stack");

} // namespace

} // namespace ns3::tsch
