// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-test-suite.h"

#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/tsch-helper.h"
#include "ns3/tsch-timing.h"
#include "ns3/uinteger.h"

namespace ns3::tsch
{

namespace
{

/// What the upper layers see.
struct DeliveryTest : TestCase
{
    DeliveryTest()
        : TestCase("packets reach the gateway once, with their bytes, sender and protocol")
    {
    }

    void DoRun() override
    {
        TschHelper helper;
        helper.SetTopology(ObjectFactory("ns3::tsch::LineTopology", "Nodes", UintegerValue(4)));
        helper.SetMedium(ObjectFactory("ns3::tsch::CollisionMedium", "AckLoss", DoubleValue(0.5)));
        const Installation network = helper.Install();
        const Ptr<NetDevice> gateway = network.devices.Get(GATEWAY);
        const Ptr<NetDevice> leaf = network.devices.Get(3);
        std::vector<uint8_t> received;
        gateway->SetReceiveCallback(
            [&](Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t protocol, const Address& from) {
                received.emplace_back();
                packet->CopyData(&received.back(), 1);
                NS_TEST_EXPECT_MSG_EQ((protocol == 0x1234 && from == leaf->GetAddress()),
                                      true,
                                      "protocol and sender");
                return true;
            });
        const std::vector<uint8_t> sent{1, 2, 3, 4, 5, 6, 7, 8};
        for (const uint8_t& byte : sent)
        {
            leaf->Send(Create<Packet>(&byte, 1),
                       byte % 2 ? gateway->GetAddress() : leaf->GetBroadcast(),
                       0x1234);
        }

        NS_TEST_EXPECT_MSG_EQ(
            leaf->Send(Create<Packet>(leaf->GetMtu() + 1), gateway->GetAddress(), 0),
            false,
            "too large");
        NS_TEST_EXPECT_MSG_EQ(
            leaf->Send(Create<Packet>(1), network.devices.Get(2)->GetAddress(), 0),
            false,
            "not to the gateway");
        NS_TEST_EXPECT_MSG_EQ(gateway->Send(Create<Packet>(1), leaf->GetBroadcast(), 0),
                              false,
                              "down the tree");
        Simulator::Stop(Seconds(5));
        Simulator::Run();
        Simulator::Destroy();
        NS_TEST_EXPECT_MSG_EQ((received == sent), true, "in order and without duplicates");
    }
};

/// Jams every slot but the first and one other.
struct Outage : SlotInterference
{
    explicit Outage(uint64_t clearAsn)
        : clearAsn(clearAsn)
    {
    }

    const PerChannel<double>& GetLoss(uint64_t asn) override
    {
        loss.values.fill(asn != 0 && asn != clearAsn);
        return loss;
    }

    uint64_t clearAsn;       ///< the other slot
    PerChannel<double> loss; ///< of the slot last asked for
};

/// Eight bits of sequence number are all that a receiver has.
struct WrapTest : TestCase
{
    WrapTest()
        : TestCase(
              "a number that comes again within 20 s passes for a duplicate, and counts as a loss")
    {
    }

    void DoRun() override
    {
        for (const auto& [clearAsn, expected] :
             {std::pair(255U, 2U), {256, 1}, {7 * 256, 1}, {8 * 256, 2}})
        {
            TschHelper helper;
            helper.SetTopology(ObjectFactory("ns3::tsch::LineTopology"));
            helper.SetMac(ObjectFactory("ns3::tsch::Mac", "Retries", UintegerValue(0)));
            helper.SetTraffic(ObjectFactory("ns3::tsch::SaturatedTraffic"));
            helper.AddInterference(CreateObject<Outage>(clearAsn));
            const Ptr<Mac> gateway = helper.Install().macs[GATEWAY];
            uint32_t delivered = 0;
            uint32_t dropped = 0;
            gateway->TraceConnectWithoutContext(
                "Deliver",
                Callback<void, const Datagram&>([&](const Datagram&) { ++delivered; }));
            gateway->TraceConnectWithoutContext(
                "Drop",
                Callback<void, const Datagram&, DropCause>(
                    [&](const Datagram&, DropCause) { ++dropped; }));
            Simulator::Stop(MicroSeconds((clearAsn + 10) * SLOT_US));
            Simulator::Run();
            Simulator::Destroy();
            NS_TEST_EXPECT_MSG_EQ(delivered, expected, "slot " << clearAsn);
            NS_TEST_EXPECT_MSG_EQ(dropped, 2 - expected, "slot " << clearAsn);
        }
    }
};

Suite<DeliveryTest, WrapTest> g_suite("tsch-net-device");

} // namespace

} // namespace ns3::tsch
